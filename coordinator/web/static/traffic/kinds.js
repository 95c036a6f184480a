// The four messages differ in sign and dash as well as in colour.

import { h, svg } from "../dom.js";

export const SIGNS = new Map([
  ["request", "?"],
  ["release", "↩"],
  ["failure", "✕"],
  ["acknowledgement", "✓"],
]);
export const isMessage = (entry) => SIGNS.has(entry.type) && entry.to != null;

export const badge = (type, x, y) =>
  svg(`g.badge.${type}`, { transform: `translate(${x} ${y})` }, svg("circle", { r: 9 }), svg("text", SIGNS.get(type)));

export function arrowhead(type, x, y, radians) {
  const transform = `translate(${x} ${y}) rotate(${(radians * 180) / Math.PI})`;
  return svg(`path.head.${type}`, { d: "M0 0L-9 -4.5L-9 4.5Z", transform });
}

export function messageLegend() {
  const sample = (type) =>
    svg(
      "svg",
      { width: 30, height: 20, "aria-hidden": "true" },
      svg(`path.wire.${type}`, { d: "M0 10H30" }),
      badge(type, 15, 10),
    );
  return h(
    "p.legend.messages",
    [...SIGNS.keys()].map((type) => h("span.operation", sample(type), type)),
  );
}
