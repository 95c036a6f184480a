// What every view says about a workstation.

import { h } from "./dom.js";
import { status } from "./status.js";
import { timeOf } from "./times.js";

export const boothAddress = (name) => `#/booths/${encodeURIComponent(name)}`;
export const isGateDue = () => status.line.gate_due <= status.line.cycle;

/** The coat that the booth is to paint now. One that has reported may be ahead of the cycle under way. */
export function partNow(booth) {
  const [first] = booth.queue;
  const begins = Math.max(status.line.cycle, booth.painted.at(-1)?.cycle ?? 0) + 1;
  return mayBegin(first) && first.first_cycle <= begins ? first : null;
}

/** Nobody begins a coat while the gate is due. One that runs across the opening goes on. */
export const mayBegin = (row) => row?.state === "loaded" && (!isGateDue() || row.first_cycle <= status.line.cycle);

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
  if (booth.state === "silent" || !status.live_agents.includes(booth.name)) return h("span.tag.warn", "! No answer");
  if (partNow(booth)) return booth.held_back ? h("span.tag.warn", "◔ Awaits tool") : h("span.tag.info", "● Painting");
  if (booth.reported) return h("span.tag.good", "✓ Done");
  if (changeNow(booth)) return h("span.tag.warn", "⇄ Changing");
  return h("span.tag.plain", booth.queue.length && (!booth.loaded || isGateDue()) ? "◔ Awaits gate" : "○ Idle");
}
