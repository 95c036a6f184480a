import { h, update } from "../dom.js";
import { operationTag } from "../operations.js";
import { status } from "../status.js";
import { counted } from "../words.js";
import { boothAddress, stateTag } from "../workstations.js";

export function boothsView(root) {
  return () =>
    update(
      root,
      h(
        "div.stack",
        h("div", h("h1", "Booths"), h("p.note", "Open a workstation’s page on the tablet at its booth.")),
        h("div.booths", status.line.workstations.map(tile)),
      ),
    );
}

const tile = (booth) =>
  h(
    "a.card",
    { href: boothAddress(booth.name) },
    h("span.row.spread", h("strong", booth.name), stateTag(booth)),
    booth.queue.length > 0 && operationTag(booth.queue[0].operation),
    h("span.note", `${counted(booth.loaded + booth.planned, "part")} to paint`),
  );
