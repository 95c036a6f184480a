// What every view says about a workstation.

import { h } from "./dom.js";
import { status } from "./status.js";
import { timeOf } from "./times.js";

export const boothAddress = (name) => `#/booths/${encodeURIComponent(name)}`;
export const isGateDue = () => status.line.gate_due <= status.line.cycle;

/** The part of the cycle under way, if it is in the booth and not yet reported. */
export function partNow({ queue: [first] }) {
  return first?.state === "loaded" && first.cycle === status.line.cycle + 1 ? first : null;
}

export const changeNow = ({ changes }) =>
  !isGateDue() && changes.find((change) => change.cycles.includes(status.line.cycle + 1));

export const isBegun = (stop) => stop.first <= status.line.cycle + 1;
export const covers = (stop, cycle) => stop.first <= cycle && cycle <= (stop.last ?? Infinity);

export function stopWords(stop) {
  const from = isBegun(stop) ? "" : `from ${stop.begins ? timeOf(stop.begins) : `cycle ${stop.first}`} `;
  if (stop.last === null) return `${from}until it is started`;
  return `${from}until ${stop.ends ? timeOf(stop.ends) : `the end of cycle ${stop.last}`}`;
}

export function stateTag(booth) {
  if (booth.state === "down") return h("span.tag.bad", "✕ Stopped");
  if (booth.state === "silent" || !status.live_agents.includes(booth.name)) return h("span.tag.warn", "! No agent");
  if (booth.reported) return h("span.tag.good", "✓ Done");
  if (partNow(booth) && !isGateDue()) return h("span.tag.info", "● Painting");
  if (changeNow(booth)) return h("span.tag.warn", "⇄ Changing");
  return h("span.tag.plain", booth.queue.length && (!booth.loaded || isGateDue()) ? "◔ Awaits gate" : "○ Idle");
}
