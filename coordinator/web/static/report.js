// Carries out an action, and shows at the foot of the page what it changed, or else what anybody did last.

import { post } from "./api.js";
import { operator } from "./device.js";
import { askFirst } from "./dialogs/dialog.js";
import { button, h, table, update } from "./dom.js";
import { may } from "./role.js";
import { isCurrent, refresh, status } from "./status.js";
import { timeOf } from "./times.js";
import { capital, counted, dotted } from "./words.js";

const ROWS_SHOWN = 200;

const underWay = new Set();
let shown = null; // { tone, title, details, entry }
let offersUndo = true; // at a booth, the latest entry is mostly another booth's

addEventListener("keydown", (event) => event.key === "Escape" && !document.querySelector("dialog") && show(null));

/** Signed with the operator's name. A part list has no room for that in its body. */
export async function record(path, body = {}, query = null) {
  const by = operator();
  const report = await (query ? post(path, body, [...query, ["by", by]]) : post(path, { ...body, by }));
  await refresh();
  return report;
}

/** Throws if the action is refused, so that a form can say why in place. */
export async function act(path, body, query) {
  const report = await record(path, body, query);
  const isUnsettled = report.changed && !report.effect && !status.line?.settled;
  const details = () => [
    h("p", isUnsettled ? "It is on record. The new plan is not ready yet." : report.effect_text),
    report.warnings.map((warning) => h("p.warning", capital(warning))),
    report.effect?.moves.length > 3 && moves(report.effect.moves),
  ];
  const isAmiss = isUnsettled || report.warnings.length || report.effect?.late.length;
  const strands = report.unplanned.length || report.effect?.moves.some((move) => move.target === null);
  const tone = strands ? "bad" : isAmiss ? "warn" : report.changed ? "good" : "plain";
  show({ tone, title: report.text, details, entry: report.entry });
}

/** For a button with no form. A second press while the first is under way is a slip, not a second cycle. */
export const actNow = (waiting, path, body = {}) => once([path, body.name, body.part], waiting, () => act(path, body));

export async function once(subject, waiting, work) {
  const key = JSON.stringify(subject);
  if (underWay.has(key)) return;
  underWay.add(key);
  const notice = { tone: "plain", title: waiting };
  show(notice);
  await work().catch(showFailure);
  if (shown === notice) show(null);
  underWay.delete(key);
}

export const showFailure = (error) =>
  show({ tone: "bad", title: "That did not work", details: () => h("p.lines", capital(error.message)) });

function show(report) {
  shown = report;
  document.querySelector("#report").replaceChildren();
  drawFooter();
}

/** Good news gives way to the next event. A warning may be about doors to move by hand, so it stays until dismissed. */
export function drawFooter(mayUndo = offersUndo) {
  offersUndo = mayUndo;
  const { latest } = status;
  if (shown?.tone === "good" && shown.entry && latest?.number > shown.entry) return show(null);
  const isOwn = latest && shown?.entry === latest.number;
  const report = document.querySelector("#report");
  if (shown && !report.hasChildNodes())
    report.append(h(`div.${shown.tone}`, h("div.words", h("h2", shown.title), shown.details?.()), h("div.row")));
  if (shown)
    update(
      report.querySelector(".row"),
      isOwn && undoButton(latest),
      button("✕", () => show(null), { class: "small", "aria-label": "Dismiss" }),
    );
  update(
    document.querySelector("#latest"),
    latest &&
      !isOwn &&
      h(
        "div",
        h(
          "div.words",
          h("p", h("span.note", dotted(timeOf(latest.time), latest.by)), " ", latest.text),
          latest.warnings.map((warning) => h("p.warning", capital(warning))),
        ),
        offersUndo && undoButton(latest),
      ),
  );
}

/** It names its entry, so it cannot take back what somebody else has done meanwhile. */
export function undoButton(entry) {
  const whose = `Entry ${entry.number}, ${entry.by ? `by ${entry.by}, ` : ""}at ${timeOf(entry.time)}: `;
  const ask = () =>
    askFirst("Undo this?", [whose, h("strong", entry.text)], "Undo it", () => act("undo", { entry: entry.number }));
  const label = `Undo entry ${entry.number}: ${entry.text}`;
  return (
    entry.undoable &&
    may("undo") &&
    may(entry.event) &&
    button("Undo", ask, { class: "small danger", "aria-label": label, disabled: !isCurrent() })
  );
}

function moves(all) {
  const rows = all.slice(0, ROWS_SHOWN).map((move) => [move.part, move.source, move.target ?? "no booth"]);
  const title = all.length > ROWS_SHOWN ? `The first ${ROWS_SHOWN} moves` : `All ${counted(all.length, "move")}`;
  return h("details", h("summary", title), table(["Door", "From", "To"], rows));
}
