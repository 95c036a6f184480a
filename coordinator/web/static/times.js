// Clock times are the shop's, wherever the screen stands. A shop without a calendar counts in cycles.

import { field, h } from "./dom.js";
import { status } from "./status.js";
import { counted, number, span } from "./words.js";

const SOON_MS = 5 * 24 * 3600_000;
const STYLES = {
  time: { hour: "2-digit", minute: "2-digit" },
  second: { timeStyle: "medium" },
  weekday: { weekday: "short" },
  day: { weekday: "short", day: "numeric", month: "short" },
  year: { year: "numeric" },
  field: { dateStyle: "short", timeStyle: "short" },
};
const formats = new Map(); // they are slow to make

function written(style, instant) {
  const timeZone = status.line?.timezone ?? undefined;
  const key = `${style} ${timeZone}`;
  const language = style === "field" ? "sv-SE" : "en-GB"; // Swedish has the order of ISO 8601
  if (!formats.has(key)) formats.set(key, new Intl.DateTimeFormat(language, { ...STYLES[style], timeZone }));
  return formats.get(key).format(new Date(instant));
}

export const hasClock = () => Boolean(status.line?.timezone);
export const hourOf = (instant) => written("time", instant);
export const dateOf = (instant) => written("day", instant);
export const clock = (instant) => written("second", instant);

/** Empty for today, and only the weekday where that is clear. */
function dayOf(instant) {
  const now = status.line?.now ?? Date.now();
  const [day, year] = [written("day", instant), written("year", instant)];
  const [ahead, isThisYear] = [new Date(instant) - new Date(now), year === written("year", now)];
  if (isThisYear && day === written("day", now)) return "";
  if (ahead > 0 && ahead < SOON_MS) return written("weekday", instant);
  return isThisYear ? day : `${day} ${year}`;
}

export const timeOf = (instant) => `${dayOf(instant)} ${hourOf(instant)}`.trim();

/** The server's sentences give each time with its date, as in "Mon 01 Mar 08:53". Today's only takes up room. */
export const withoutToday = (text) =>
  text.replace(/\b[A-Z][a-z]{2} (\d\d) ([A-Z][a-z]{2}) (?=\d\d:\d\d)/g, (date, day, month) =>
    dateOf(status.line.now).includes(` ${Number(day)} ${month}`) ? "" : date,
  );

export const timeOrCycle = (instant, cycle) => (instant ? timeOf(instant) : `cycle ${number(cycle)}`);

/** From the start of one cycle to the end of another. With a calendar it is empty once they have passed. */
export function periodOf(first, last, begins, ends) {
  if (!hasClock()) return first === last ? `cycle ${number(last)}` : `cycles ${number(first)}–${number(last)}`;
  if (!begins) return ends ? `until ${timeOf(ends)}` : "";
  return `${timeOf(begins)}–${dateOf(begins) === dateOf(ends) ? hourOf(ends) : timeOf(ends)}`;
}

/** So many cycles of work, as a duration where the shop has a calendar. */
export const lengthOf = (cycles) => (hasClock() ? span(cycles * status.line.cycle_seconds) : counted(cycles, "cycle"));

/** A date alone is stored as the midnight after it. */
export function dueTime({ due, due_cycle: cycle }) {
  if (due && hourOf(due) === "00:00") return `end of ${dayOf(new Date(due) - 1) || "today"}`;
  return cycle === null ? "" : timeOrCycle(due, cycle);
}

export function whenField(label, name, { instant, cycle, required = false } = {}) {
  if (!status.line.timezone)
    return field(`${label} cycle`, h("input", { name, required, type: "number", min: 1, value: cycle }));
  const value = instant && written("field", instant).replace(" ", "T");
  return field(label, h("input", { name, required, type: "datetime-local", value }));
}
