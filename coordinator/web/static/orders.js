// What every view says about an order.

import { h } from "./dom.js";
import { timeOrCycle } from "./times.js";
import { counted, span } from "./words.js";

export const isReady = (order) => order.painted === order.parts;
export const searchAddress = (text) => `#/search/${encodeURIComponent(text)}`;

/** An order with a part that nobody can paint has no finish to promise. */
export const expected = (order) =>
  order.unplanned || order.finish_cycle === null ? "–" : timeOrCycle(order.finish, order.finish_cycle);

export function lateBy({ due, finish, late_cycles: cycles }) {
  const seconds = due && finish ? (new Date(finish) - new Date(due)) / 1000 : 0;
  return seconds > 0 ? span(seconds) : counted(cycles, "cycle");
}

export function outlookOf(order) {
  if (isReady(order)) return ["good", order.late_cycles ? "✓ Painted late" : "✓ Painted"];
  if (order.late_cycles) return ["bad", `! ${lateBy(order)} late`];
  if (order.unplanned) return ["warn", `! ${counted(order.unplanned, "part")} unplanned`];
  return order.due_cycle === null ? ["plain", "No due date"] : ["info", "On time"];
}

export function orderTag(order) {
  const [tone, words] = outlookOf(order);
  return h(`span.tag.${tone}`, words);
}
