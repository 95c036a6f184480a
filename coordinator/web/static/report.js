// Carries out an action, and shows what it changed.

import { post } from "./api.js";
import { button, h, table } from "./dom.js";
import { refresh } from "./status.js";
import { capital, counted, number } from "./words.js";

const ROWS_SHOWN = 200;

const panel = document.querySelector("#report");
const underWay = new Set();
const dismiss = () => panel.replaceChildren();

addEventListener("hashchange", dismiss);
addEventListener("keydown", (event) => event.key === "Escape" && !document.querySelector("dialog") && dismiss());

/** Throws if the action is refused, so that a form can say why in place. */
export async function act(path, body, query) {
  const report = await post(path, body, query);
  await refresh();
  const unsettled = report.changed && "It is on record, but the agents have not settled the plan yet.";
  show(
    "done",
    h("h2", report.text),
    h("p", report.effect_text ?? unsettled),
    report.warnings.map((warning) => h("p.warning", capital(warning))),
    report.openings.filter(({ load, unload }) => load.length || unload.length).map(opening),
    report.effect?.moves.length > 3 && moves(report.effect.moves),
  );
}

/** For a button with no form. A second press while the first is under way is a slip, not a second cycle. */
export async function actNow(waiting, path, body = {}) {
  const key = JSON.stringify([path, body]);
  if (underWay.has(key)) return;
  underWay.add(key);
  show("waiting", h("h2", waiting));
  await act(path, body).catch(showFailure);
  underWay.delete(key);
}

export const showFailure = (error) =>
  show("failed", h("h2", "That did not work"), h("p.lines", capital(error.message)));

function show(tone, ...content) {
  const close = button("✕", dismiss, { class: "close", "aria-label": "Dismiss" });
  panel.replaceChildren(h(`section.card.${tone}`, close, content));
}

function opening({ cycle, load, unload }) {
  const queues = new Map();
  for (const row of load) queues.set(row.workstation, [...(queues.get(row.workstation) ?? []), row.part]);
  return h(
    "details",
    h("summary", `Gate before cycle ${cycle + 1}: unload ${number(unload.length)}, load ${number(load.length)}`),
    table(
      ["Into", "Load in this order"],
      [...queues].map(([name, parts]) => [name, parts.join(", ")]),
    ),
  );
}

function moves(all) {
  const rows = all.slice(0, ROWS_SHOWN).map((move) => [move.part, move.source, move.target ?? "the input area"]);
  const title = all.length > ROWS_SHOWN ? `The first ${ROWS_SHOWN} moves` : `All ${counted(all.length, "move")}`;
  return h("details", h("summary", title), table(["Part", "From", "To"], rows));
}
