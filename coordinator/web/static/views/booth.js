// For a tablet at the booth, read from a few steps away.

import { stopOrStart } from "../dialogs/equipment.js";
import { askReject } from "../dialogs/part.js";
import { button, card, h, table, update } from "../dom.js";
import { operationTag, urgentTag } from "../operations.js";
import { isCurrent, status } from "../status.js";
import { counted, size } from "../words.js";
import { boothAddress, partNow, stateTag } from "./workstation.js";

const LATER_SHOWN = 4;

export function boothsView(root) {
  const tile = (booth) =>
    h(
      "a.card",
      { href: boothAddress(booth.name) },
      h("strong", booth.name),
      stateTag(booth),
      h("span.note", `${counted(booth.loaded + booth.planned, "part")} to paint`),
    );
  return () =>
    update(
      root,
      h(
        "div.stack",
        h("h1", "Booths"),
        h("p.note", "Open a workstation’s page on the tablet at its booth."),
        h("div.booths", status.line.workstations.map(tile)),
      ),
    );
}

export function boothView(root, name) {
  return () => {
    const booth = status.line.workstations.find((other) => other.name === name);
    const missing = h(
      "div.card.empty",
      h("h1", `The shop has no workstation ${name}`),
      h("a", { href: "#/booths" }, "Choose a booth"),
    );
    update(root, booth ? page(booth, status.line) : missing);
  };
}

function page(booth, line) {
  const now = partNow(booth);
  const [next, ...later] = booth.queue.slice(now ? 1 : 0);
  const toGate = line.gate_due - line.cycle;
  const when = `Cycle ${line.cycle + 1} · gate ${toGate > 0 ? `in ${counted(toGate, "cycle")}` : "due now"}`;
  const pause =
    booth.state === "down" ? "Stopped" : next && !booth.loaded ? "Waiting for the gate" : "Nothing in this cycle";
  const rows = later
    .slice(0, LATER_SHOWN)
    .map((row) => [
      row.cycle,
      [row.part, " ", row.urgent && urgentTag()],
      operationTag(row.operation),
      row.tools.join(", ") || "–",
    ]);
  return h(
    "div.booth.stack",
    h("div.row.heading", h("h1", booth.name), stateTag(booth), h("p", when), stopOrStart(booth)),
    h(
      "div.pair",
      h("section.card.now", h("h2", "Now"), now ? part(now) : h("p.nothing", pause)),
      h(
        "section.card.next",
        h("h2", next ? `Next · cycle ${next.cycle}` : "Next"),
        next ? part(next) : h("p.nothing", "Nothing is planned"),
      ),
    ),
    rows.length > 0 && card("Then", table(["Cycle", "Part", "Operation", "Tools"], rows)),
  );
}

function part(row) {
  return [
    h("p.id", row.part),
    h("p", [row.label, size(row)].filter(Boolean).join(" · ")),
    h("p.row", operationTag(row.operation), row.urgent && urgentTag()),
    row.tools.length ? h("p.needs", "Tools: ", h("strong", row.tools.join(", "))) : h("p.note", "No tool needed"),
    h(
      "div.row.foot",
      h("span.note", row.state === "planned" ? "Not loaded yet, so it may change" : "Loaded"),
      button("Reject", () => askReject(row.part, row.workstation), {
        "aria-label": `Reject ${row.part}`,
        disabled: !isCurrent(),
      }),
    ),
  ];
}
