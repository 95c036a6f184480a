// Each operation has a colour and a mark, so that the colour is never needed. The server chooses both.

import { h } from "./dom.js";
import { status } from "./status.js";
import { counted } from "./words.js";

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

export const urgentTag = () => h("span.tag.bad", "▲ Urgent");

export const changeWords = ({ before, after, cycles }) =>
  `Change from ${operationName(before)} to ${operationName(after)}${cycles.length ? `, ${counted(cycles.length, "cycle")}` : ""}`;

/** A queue's parts, the changeovers that they need and the stops between them. A step has one of the three. */
export function stepsOf(rows, changes, stops = []) {
  const steps = rows.flatMap((row) => {
    const change = changes.find(({ part }) => part === row.part);
    return [change && { change, cycle: change.cycles[0] ?? row.cycle }, { row, cycle: row.cycle }].filter(Boolean);
  });
  return [...steps, ...stops.map((stop) => ({ stop, cycle: stop.first }))].sort(
    (one, other) => one.cycle - other.cycle,
  );
}
