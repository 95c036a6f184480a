export const number = (value) => value.toLocaleString("en");
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
export const size = (part) => `${+part.width.toFixed(1)}\u00a0×\u00a0${+part.height.toFixed(1)}\u00a0mm`;
// A sentence may begin with a name, such as the door t1 or the paint matt-white, which must stay as it was typed.
const BEGINS_WITH_NAME = /^\p{L}*(\d|[_./-]\S)/u;
export const capital = (text) => (BEGINS_WITH_NAME.test(text) ? text : text.charAt(0).toUpperCase() + text.slice(1));
export const clipped = (text, most) => ([...text].length > most ? `${[...text].slice(0, most - 1).join("")}…` : text);
export const duration = (seconds) =>
  seconds < 1 ? `${Math.max(1, Math.round(seconds * 1000))} ms` : `${seconds.toFixed(1)} s`;
export const dotted = (...facts) => facts.filter(Boolean).join(" · ");

/** The first few names of `total`, as in "W1, W2 and 3 more". */
export function listed(names, total = names.length, most = 3) {
  const shown = names.slice(0, total > most + 1 ? most : total);
  const all = total > shown.length ? [...shown, `${number(total - shown.length)} more`] : shown;
  return all.length > 1 ? `${all.slice(0, -1).join(", ")} and ${all.at(-1)}` : all.join("");
}

export function span(seconds) {
  const minutes = Math.ceil(seconds / 60);
  if (minutes >= 48 * 60) return counted(Math.round(minutes / (24 * 60)), "day");
  const [hours, rest] = [Math.floor(minutes / 60), minutes % 60];
  return [hours && `${hours} h`, (rest || !hours) && `${rest} min`].filter(Boolean).join(" ");
}
