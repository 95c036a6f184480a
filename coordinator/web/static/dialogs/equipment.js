import { button, field, h } from "../dom.js";
import { act, actNow } from "../report.js";
import { isCurrent } from "../status.js";
import { openDialog } from "./dialog.js";

export function stopOrStart({ name, state }) {
  const [label, onclick] =
    state === "down"
      ? ["Start", () => actNow(`Starting ${name}…`, "station/up", { name })]
      : ["Stop", () => askStop(name)];
  return button(label, onclick, { "aria-label": `${label} ${name}`, disabled: !isCurrent() });
}

function askStop(name) {
  openDialog({
    title: `Stop ${name}`,
    confirm: "Stop workstation",
    content: [
      h("p.note", "Its unpainted parts, loaded ones included, go to the other workstations."),
      field(
        "For how many cycles?",
        h("input", { name: "cycles", type: "number", min: 1, placeholder: "Until it is started again" }),
      ),
    ],
    submit: ({ cycles }) => act("station/down", { name, cycles: cycles ? Number(cycles) : null }),
  });
}

export function breakOrMend({ name, copies, stocked }) {
  const disabled = !isCurrent();
  const setTo = (wanted) => () => actNow("Telling the agents…", "tool/set", { name, copies: wanted });
  return [
    copies > 0 && button("Break", setTo(copies - 1), { "aria-label": `Break one ${name}`, disabled }),
    copies < Math.max(stocked, 1) &&
      button("Replace", setTo(copies + 1), { "aria-label": `Replace one ${name}`, disabled }),
  ];
}
