export const number = (value) => value.toLocaleString("en");
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
export const size = (part) => `${+part.width.toFixed(1)} × ${+part.height.toFixed(1)} mm`;
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const clock = (date) => date.toLocaleTimeString("en-GB");
export const clipped = (text, most) => ([...text].length > most ? `${[...text].slice(0, most - 1).join("")}…` : text);
export const duration = (seconds) =>
  seconds < 1 ? `${Math.max(1, Math.round(seconds * 1000))} ms` : `${seconds.toFixed(1)} s`;
