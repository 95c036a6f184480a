import { get } from "../api.js";
import { button, h, table, unseen, update } from "../dom.js";
import { undoButton } from "../report.js";
import { following } from "../status.js";
import { hasClock, timeOf } from "../times.js";
import { capital, number } from "../words.js";

const ROWS_SHOWN = 100;

export function journalView(root, _, left) {
  let draw = null;

  function follow(limit) {
    const show = ({ entries }) =>
      draw === mine &&
      update(
        root,
        page(entries, limit, () => follow(4 * limit)()),
      );
    const mine = following(() => get("log", { limit }), show, left);
    draw = mine;
    return mine;
  }

  follow(ROWS_SHOWN);
  return () => draw();
}

function page(entries, limit, showMore) {
  const headings = ["No.", "Time", ...(hasClock() ? [] : ["Cycle"]), "Who", "What happened", unseen("Actions")];
  return h(
    "section.card",
    h("div.heading", h("h1", "Journal"), h("p.note", "What everybody has reported, the latest first.")),
    entries.length
      ? h("div.list.journal", table(headings, entries.map(cells).reverse()))
      : h("p.empty", "Nothing has happened yet."),
    entries.length === limit && button("Show earlier entries", showMore, { class: "small" }),
  );
}

function cells(entry) {
  const isUndone = entry.undone_by !== null;
  return [
    h("span.note", entry.number),
    h("span.whole", timeOf(entry.time)),
    ...(hasClock() ? [] : [number(entry.cycle + 1)]),
    entry.by || "–",
    [h(isUndone ? "p.undone" : "p", entry.text), entry.warnings.map((warning) => h("p.warning", capital(warning)))],
    h("div.row", isUndone ? h("span.tag.plain", `Undone by ${entry.undone_by}`) : undoButton(entry)),
  ];
}
