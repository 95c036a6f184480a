// Each operation has a colour and a mark, so that the colour is never needed. The server chooses both.

import { h } from "./dom.js";
import { status } from "./status.js";
import { lengthOf } from "./times.js";

export function lookOf(operation) {
  const { looks } = status.line;
  return looks[Object.hasOwn(looks, operation) ? operation : ""];
}

export function swatchStyle(operation) {
  const { colour, ink } = lookOf(operation);
  return { "--swatch": colour, "--on-swatch": ink };
}

export const operationName = (operation) => operation || "no operation";

export const operationTag = (operation) =>
  h(
    "span.operation",
    h("span.swatch", { "aria-hidden": "true", style: swatchStyle(operation) }, lookOf(operation).mark),
    operationName(operation),
  );

export const urgentTag = () => h("span.tag.bad", "▲ Rush");

export const isPainted = (row) => row.state === "painted" || row.state === "unloaded";

/** Empty for a door that has only one. */
export const coatWords = ({ coat, coats }) => (coats > 1 ? `coat ${coat} of ${coats}` : "");

export const changeWords = ({ before, after, cycles }) =>
  `Change from ${operationName(before)} to ${operationName(after)}${cycles.length ? `, ${lengthOf(cycles.length)}` : ""}`;

/** For one booth's unpainted coats, the changeover before each. It names only a door, which may come round again. */
export function changesBefore(rows, changes) {
  const found = new Map();
  let next = 0;
  for (const change of changes) {
    let at = next;
    while (at < rows.length && !(rows[at].part === change.part && rows[at].operation === change.after)) at++;
    if (at === rows.length) continue;
    found.set(rows[at], change);
    next = at + 1;
  }
  return found;
}

/** A queue's coats, its changeovers and its stops, in order. A step has one of the three. */
export function stepsOf(rows, changes, stops = []) {
  const before = changesBefore(rows, changes);
  const placed = new Set(before.values());
  const steps = rows.flatMap((row) => {
    const [change, cycle] = [before.get(row), row.first_cycle];
    return [change && { change, cycle: change.cycles[0] ?? cycle }, { row, cycle }].filter(Boolean);
  });
  const last = rows.at(-1)?.cycle ?? 0;
  return [
    ...steps,
    ...changes
      .filter((change) => !placed.has(change))
      .map((change) => ({ change, cycle: change.cycles[0] ?? last + 1 })),
    ...stops.map((stop) => ({ stop, cycle: stop.first })),
  ].sort((one, other) => one.cycle - other.cycle);
}
