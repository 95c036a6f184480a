import { showSignInCode } from "../dialogs/sign_in.js";
import { button, h, update } from "../dom.js";
import { operationTag } from "../operations.js";
import { may } from "../role.js";
import { status } from "../status.js";
import { counted } from "../words.js";
import { boothAddress, stateTag } from "../workstations.js";

export function boothsView(root) {
  return () =>
    update(
      root,
      h(
        "div.stack",
        h(
          "div.row.spread",
          h("div", h("h1", "Booths"), h("p.note", "Open a booth’s page on its tablet.")),
          may("sign-in") && button("Sign a tablet in", showSignInCode),
        ),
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
    h("span.note", `${counted(booth.loaded + booth.planned, status.line.rack ? "coat" : "door")} to paint`),
  );
