import { get } from "../api.js";
import { check, field, h } from "../dom.js";
import { operationName } from "../operations.js";
import { act, showFailure } from "../report.js";
import { openDialog, question } from "./dialog.js";

export const askRepaint = (part) => get("door", { code: part }).then(({ doors }) => ask(doors[0]), showFailure);

function ask({ part, state, coats }) {
  const painted = coats.filter((coat) => coat.state === "painted");
  const option = ({ coat, operation }) =>
    h("option", { value: coat, selected: coat === painted.length }, `Coat ${coat}, ${operationName(operation)}`);
  const isInside = state === "painted" || state === "loaded";
  openDialog({
    title: `Repaint ${part}?`,
    confirm: "Repaint it",
    danger: true,
    content: [
      question(
        isInside && "The gate takes it out at its next opening. ",
        "It goes round again under the same label, and its order is not ready until it is.",
      ),
      field(
        "What is wrong with it?",
        h("input", { name: "reason", placeholder: "Run, dust, scratch…", maxlength: 200 }),
      ),
      painted.length > 1 && field("Start again from", h("select", { name: "coat" }, painted.map(option))),
      check("Make it a rush door", { name: "urgent" }),
    ],
    submit: ({ reason, urgent, coat = painted.length }) =>
      act("part/repaint", { part, reason: reason.trim(), urgent: Boolean(urgent), from_coat: Number(coat) }),
  });
}
