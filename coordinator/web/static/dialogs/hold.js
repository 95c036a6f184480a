// A door that is missing, or an order that has not come from the saw, is held: it is not loaded until it is there.

import { button, field, h } from "../dom.js";
import { act, actNow } from "../report.js";
import { may } from "../role.js";
import { isCurrent } from "../status.js";
import { timeOf, whenField } from "../times.js";
import { capital, dotted } from "../words.js";
import { openDialog, question } from "./dialog.js";

export const askHoldDoor = (part, reason) =>
  askHold(`Is ${part} missing?`, "The plan goes on without it until it is back.", "part/hold", { part }, reason);

export const askHoldOrder = (name) =>
  askHold(`Hold order ${name}?`, "None of its doors is loaded until they are there.", "order/hold", { name });

function askHold(title, consequence, path, subject, reason = "") {
  openDialog({
    title,
    confirm: "Hold it",
    danger: true,
    content: [
      question(consequence),
      h(
        "div.fields",
        field("Why?", h("input", { name: "reason", value: reason, placeholder: "Not cut yet…", maxlength: 200 })),
        whenField("Held until", "until"),
      ),
      h("p.note", "Leave the end empty if nobody knows it. The order then has no forecast."),
    ],
    submit: (values) => act(path, { ...subject, reason: values.reason.trim(), until: values.until || null }),
  });
}

export const resumeButton = (part) =>
  may("part/resume") &&
  button("It is here", () => actNow("Planning it again…", "part/resume", { part }), {
    class: "small",
    "aria-label": `It is here: ${part}`,
    disabled: !isCurrent(),
  });

export function holdWords({ reason, until, until_cycle: cycle }) {
  const end = until ? `until ${timeOf(until)}` : cycle === null ? "return unknown" : `until cycle ${cycle} has ended`;
  return capital(dotted(reason, end));
}
