// What every view says about an order.

import { h } from "./dom.js";
import { hasClock, timeOrCycle } from "./times.js";
import { counted, span } from "./words.js";

export const isReady = (order) => order.dry === order.parts;
export const hasWorkLeft = (order) => order.painted < order.parts;
export const searchAddress = (text) => `#/search/${encodeURIComponent(text)}`;

/** When its last door is dry. An order with a door that has no place has no time to promise. */
export function expected({ dry_at: time, dry_cycle: cycle }) {
  return cycle === null || (hasClock() && !time) ? "–" : timeOrCycle(time, cycle);
}

/** Empty where that is not known, as for an order that is overdue with a door held. */
export function lateBy({ slack_seconds: seconds, late_cycles: cycles }) {
  if (seconds < 0) return span(-seconds);
  return cycles && !hasClock() ? counted(cycles, "cycle") : "";
}

/** The time from being dry to being due. Empty for an order that is late, or has no due time. */
export function slackOf({ verdict, slack_seconds: seconds, slack_cycles: cycles }) {
  if (cycles === null || verdict === "late") return "";
  return seconds !== null ? span(seconds) : hasClock() ? "" : counted(cycles, "cycle");
}

export const slackWords = (order) => slackOf(order) && `${slackOf(order)} to spare`;

export function outlookOf(order) {
  const isLate = order.verdict === "late";
  if (isReady(order)) return ["good", isLate ? "✓ Ready, late" : "✓ Ready"];
  if (isLate) return ["bad", lateBy(order) ? `! ${lateBy(order)} late` : "! Late"];
  if (order.unplanned)
    return [
      "warn",
      order.held ? `! ${counted(order.held, "door")} held` : `! ${counted(order.unplanned, "door")} unplanned`,
    ];
  if (order.verdict === "tight") return ["warn", "! Margin mostly spent"];
  if (!hasWorkLeft(order)) return ["info", "Drying"];
  return order.verdict === null ? ["plain", "No due date"] : ["info", "On time"];
}

export function orderTag(order) {
  const [tone, words] = outlookOf(order);
  return h(`span.tag.${tone}`, words);
}
