// Where a shop scans, a door that nobody has seen go in must not become painted when its cycle ends.

import { get } from "../api.js";
import { button, h } from "../dom.js";
import { act, once, record } from "../report.js";
import { counted } from "../words.js";
import { openDialog } from "./dialog.js";

const ANSWERS = { inside: "Inside", missing: "Missing" };

export const endCycles = (waiting, body) =>
  once("advance", waiting, async () => {
    const { unscanned, last } = await get("gate");
    if (unscanned.length) askAbout(unscanned, last, body);
    else await act("advance", body);
  });

function askAbout(parts, opening, body) {
  const choice = (name, value, words) =>
    h("label.check", h("input", { type: "radio", name, value, required: true }), words);
  const door = (part, at) =>
    h(
      "div.row",
      { role: "radiogroup", "aria-label": part },
      h("strong", part),
      h("span.note", opening.load.find((row) => row.part === part).workstation),
      Object.entries(ANSWERS).map(([value, words]) => choice(`door${at}`, value, words)),
    );
  const forAll = (value) => () => {
    for (const radio of form.querySelectorAll(`input[value=${value}]`)) radio.checked = true;
  };
  const { form } = openDialog({
    title: `${counted(parts.length, "door")} ${parts.length === 1 ? "was" : "were"} not scanned in`,
    confirm: "Go on",
    content: [
      h("p", "A door that is inside will count as painted. A missing one is held until somebody finds it."),
      parts.length > 1 &&
        h("div.row", button("All are inside", forAll("inside")), button("All are missing", forAll("missing"))),
      h("div.unscanned", parts.map(door)),
    ],
    async submit(answers) {
      const missing = parts.filter((_, at) => answers[`door${at}`] === "missing");
      if (missing.length === parts.length) return act("advance", { ...body, unscanned: "missing" });
      for (const part of missing) await record("part/hold", { part, reason: "missing at the gate" });
      return act("advance", { ...body, unscanned: "inside" });
    },
  });
}
