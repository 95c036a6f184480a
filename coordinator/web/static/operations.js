// Each operation has a colour and a short code, so that the colour is never needed.

import { h } from "./dom.js";
import { status } from "./status.js";

export const COLOURS = 10; // as --operation-N in base.css

const looks = new Map([["", { colour: "none", code: "–" }]]);

export function lookOf(operation) {
  for (const name of looks.has(operation) ? [] : [...(status.line?.operations ?? []), operation]) {
    if (!looks.has(name)) looks.set(name, { colour: (looks.size - 1) % COLOURS, code: freeCode(name) });
  }
  return looks.get(operation);
}

function freeCode(name) {
  const [first = ["?"], second] = name.match(/[\p{L}\p{N}]+/gu)?.map((word) => [...word]) ?? [];
  const taken = new Set([...looks.values()].map((look) => look.code));
  let code = (first[0] + (second?.[0] ?? first[1] ?? "")).toUpperCase();
  for (let number = 2; taken.has(code); number++) code = first[0].toUpperCase() + number;
  return code;
}

export const operationName = (operation) => operation || "no operation";

export function operationTag(operation) {
  const { colour, code } = lookOf(operation);
  return h(
    "span.operation",
    h(`span.swatch.operation-${colour}`, { "aria-hidden": "true" }, code),
    operationName(operation),
  );
}

export const urgentTag = () => h("span.tag.bad", "▲ Urgent");
