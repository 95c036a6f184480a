import { get } from "../api.js";
import { button, field, h, options } from "../dom.js";
import { operationTag, urgentTag } from "../operations.js";
import { act, showFailure } from "../report.js";
import { capital } from "../words.js";
import { openDialog } from "./dialog.js";

export const explainPart = (id) => get("explain", { part: id }).then(show, showFailure);

function show(found) {
  const { part, workstation } = found;
  const carryOut = (what, more) => dialog.attempt(() => act(`part/${what}`, { part, ...more }));
  const others = found.suitable.filter((name) => name !== workstation);
  const target = h("select", options(others));
  const cancel = () =>
    confirmAction(`Cancel ${part}?`, "It leaves the line unpainted.", "Cancel the part", "cancel", part);
  const dialog = openDialog({
    title: part,
    content: [
      h("p.row", found.urgent && urgentTag(), h("span.tag.plain", capital(found.state)), operationTag(found.operation)),
      h("p.explanation.lines", { tabindex: -1, autofocus: true }, found.text),
      ["waiting", "planned", "loaded"].includes(found.state) && [
        others.length > 0 &&
          h(
            "div.row.move",
            field("Move and pin to", target),
            button("Move", () => carryOut("move", { workstation: target.value })),
          ),
        h(
          "div.row",
          !found.urgent && button("Make urgent", () => carryOut("urgent")),
          workstation !== null && button(`Reject at ${workstation}`, () => askReject(part, workstation)),
          button("Cancel the part", cancel),
        ),
      ],
    ],
  });
}

export function askReject(part, workstation) {
  confirmAction(`Reject ${part}?`, `It will never return to ${workstation}.`, "Reject", "reject", part);
}

/** These cannot be undone. */
function confirmAction(title, consequence, confirm, what, part) {
  openDialog({ title, confirm, content: h("p", consequence), submit: () => act(`part/${what}`, { part }) });
}
