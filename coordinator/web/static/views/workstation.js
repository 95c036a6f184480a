// What the line's table and a booth's page both say about a workstation.

import { h } from "../dom.js";
import { status } from "../status.js";

export const boothAddress = (name) => `#/booths/${encodeURIComponent(name)}`;

/** The part of the cycle under way, if it is in the booth. */
export function partNow({ queue: [first] }) {
  return first?.state === "loaded" && first.cycle === status.line.cycle + 1 ? first : null;
}

export function stateTag(booth) {
  if (booth.state === "down")
    return h("span.tag.bad", booth.down_until === null ? "✕ Down" : `✕ Down until cycle ${booth.down_until + 1}`);
  if (booth.state === "silent" || !status.live_agents.includes(booth.name)) return h("span.tag.warn", "! No agent");
  if (partNow(booth)) return h("span.tag.good", "● Painting");
  return h("span.tag.plain", booth.queue.length && !booth.loaded ? "◔ Awaits gate" : "○ Idle");
}
