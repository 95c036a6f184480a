// The selected door or order in words: its coats, and the drying between them.

import { explainPart } from "../dialogs/part.js";
import { button, h } from "../dom.js";
import { isPainted, operationTag } from "../operations.js";
import { expected, orderTag, slackWords } from "../orders.js";
import { dueTime, periodOf, timeOf } from "../times.js";
import { counted, dotted, listed, size, span } from "../words.js";

export function selectionPanel(chart, { part, order }, select) {
  const [title, steps] = part ? ofDoor(chart, part, select) : ofOrder(chart, order);
  const clear = button("Show all", () => select(null), { class: "small" });
  return [h("div.row", title, clear), h("ol.way", steps)];
}

function ofDoor(chart, part, select) {
  const coats = chart.coatsOf(part);
  const { order, label } = coats[0].row;
  const title = [
    h("h2", part),
    h("span.note.grows", dotted(label, size(coats[0].row))),
    button("Open the door", () => explainPart(part), { class: "small" }),
    button(`All of ${order}`, () => select({ order }), { class: "small" }),
  ];
  return [title, coats.map(({ row, dry }) => [coatStep(chart, row.coat, [row]), dryStep(dry)])];
}

function ofOrder(chart, name) {
  const { order } = chart.orders.find((lane) => lane.name === name);
  const facts = dotted(`ready ${expected(order)}`, dueTime(order) && `due ${dueTime(order)}`, slackWords(order));
  const title = [h("h2", name), orderTag(order), h("span.note.grows", facts)];
  return [title, chart.stagesOf(name).map(({ coat, rows, dry }) => [coatStep(chart, coat, rows), dryStep(dry)])];
}

function coatStep({ timeline }, coat, rows) {
  const distinct = (field) => [...new Set(rows.map((row) => row[field]))].sort();
  const left = rows.filter((row) => !isPainted(row));
  const first = left.reduce((least, row) => Math.min(least, row.first_cycle), Infinity);
  const last = left.at(-1)?.cycle;
  const when = last ? periodOf(first, last, timeline.startOf(first), timeline.endOf(last)) : "✓ painted";
  return h(
    "li",
    h("span.row", h("strong", `Coat ${coat}`), distinct("operation").map(operationTag)),
    h(
      "span.note",
      dotted(rows.length > 1 && counted(rows.length, "door"), listed(distinct("workstation"), undefined, 1), when),
    ),
  );
}

const dryStep = (dry) =>
  dry &&
  h(
    "li.wet",
    h("strong", `Dries ${span(dry.seconds)}`),
    h("span", dry.time ? `until ${timeOf(dry.time)}` : `until cycle ${dry.place} ends`),
  );
