import { get } from "../api.js";
import { button, check, facts, field, h, options } from "../dom.js";
import { labelsLink } from "../downloads.js";
import { operationTag, urgentTag } from "../operations.js";
import { act, showFailure } from "../report.js";
import { may } from "../role.js";
import { capital, size } from "../words.js";
import { openDialog } from "./dialog.js";
import { askWhatIf } from "./what_if.js";

export const explainPart = (id) => get("explain", { part: id }).then(show, showFailure);
export const partButton = (id) => button(id, () => explainPart(id), { class: "link" });

function show(found) {
  const { part, workstation, state } = found;
  const carryOut = (what, more) => dialog.attempt(() => act(`part/${what}`, { part, ...more }));
  const others = found.suitable.filter((name) => name !== workstation);
  const target = h("select", options(others));
  const cancel = () =>
    askWhatIf({
      title: `Cancel ${part}?`,
      confirm: "Cancel the part",
      danger: true,
      content: h("p", `It leaves the line unpainted.${takeOut(found)}`),
      request: () => ({ path: "part/cancel", body: { part } }),
    });
  const rush = () =>
    askWhatIf({
      title: `Rush ${part}?`,
      confirm: "Make it urgent",
      request: () => ({ path: "part/urgent", body: { part } }),
    });
  const inPlan = { href: `#/plan/${encodeURIComponent(part)}`, onclick: () => dialog.form.closest("dialog").close() };
  const dialog = openDialog({
    title: part,
    content: [
      // The focus starts on no button, so that a stray Enter does nothing.
      h(
        "p.row.tags",
        { tabindex: -1, autofocus: true },
        found.urgent && urgentTag(),
        h("span.tag.plain", capital(state)),
        operationTag(found.operation),
      ),
      facts([
        ["Order", found.order],
        ["Name", found.label],
        ["Size", size(found)],
        ["Barcode", found.barcode],
      ]),
      state !== "cancelled" &&
        h(
          "p.row",
          labelsLink("Print its label", { part }),
          workstation && h("a.button.small", inPlan, "Show in the plan"),
        ),
      state === "painted" && h("p.note", "If it fails inspection, it can go round again once it is out of the gate."),
      state === "unloaded" &&
        may("part/repaint") &&
        h(
          "div.row",
          button("Failed inspection: repaint", () => askRepaint(part)),
        ),
      ["waiting", "planned", "loaded"].includes(state) && [
        others.length > 0 &&
          may("part/move") &&
          h(
            "div.row.move",
            field("Move and pin to", target),
            button("Move", () => carryOut("move", { workstation: target.value })),
          ),
        h(
          "div.row",
          !found.urgent && may("part/urgent") && button("Make urgent", rush),
          workstation !== null &&
            may("part/reject") &&
            button(`${workstation} cannot paint it`, () => askReject(found), { class: "danger" }),
          may("part/cancel") && button("Cancel the part", cancel, { class: "danger" }),
        ),
      ],
      h("p.explanation.lines", found.text),
    ],
  });
}

const takeOut = ({ state, workstation }) => (state === "loaded" ? ` Take it out of the queue of ${workstation}.` : "");

export function askReject(row) {
  const { part, workstation } = row;
  const consequence = `It is planned for another booth, and never returns to ${workstation}.${takeOut(row)}`;
  openDialog({
    title: `${workstation} cannot paint ${part}?`,
    confirm: "Send it elsewhere",
    danger: true,
    content: [h("p", consequence), h("p.note", "This is not for a defect. A badly painted door is repainted instead.")],
    submit: () => act("part/reject", { part }),
  });
}

function askRepaint(part) {
  openDialog({
    title: `Repaint ${part}?`,
    confirm: "Repaint it",
    danger: true,
    content: [
      h("p", "It goes round again under the same label, and its order is not ready until it is."),
      field(
        "What is wrong with it?",
        h("input", { name: "reason", placeholder: "Run, dust, scratch…", maxlength: 200 }),
      ),
      check("It is urgent", { name: "urgent" }),
    ],
    submit: ({ reason, urgent }) => act("part/repaint", { part, reason: reason.trim(), urgent: Boolean(urgent) }),
  });
}
