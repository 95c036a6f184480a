// What the loader needs beside the doors: the kitchens that are complete, the paint to mix, and the doors that are held.

import { holdWords, resumeButton } from "../dialogs/hold.js";
import { partButton } from "../dialogs/part.js";
import { card, h, table } from "../dom.js";
import { groupBy } from "../groups.js";
import { operationTag } from "../operations.js";
import { timeOf } from "../times.js";
import { number } from "../words.js";

/** While an opening lies ahead, its doors are still inside and perhaps unpainted. */
export const completeOrders = ({ complete }, isAhead) =>
  complete.map(({ order, dry_at: time, dry_cycle: cycle }) => {
    const when = time ? `at ${timeOf(time)}` : `after cycle ${cycle}`;
    const [title, leaves, dries] = isAhead
      ? [`${order} will be complete at this opening`, "It can then go to dispatch.", `It will be dry ${when}.`]
      : [`✓ ${order} is complete`, "It can go to dispatch.", `It is dry ${when}.`];
    return h("p.matter.good.complete", h("strong", title), h("span", cycle === null ? leaves : dries));
  });

export function mix({ mix: now, day_mix: today }) {
  const keyOf = ({ workstation, operation }) => JSON.stringify([workstation, operation]);
  const [forNow, forToday] = [now, today].map((rows) => new Map(rows.map((row) => [keyOf(row), row])));
  const rows = [...groupBy(new Map([...forNow, ...forToday]).values(), (row) => row.workstation).values()].flat();
  const area = (row) => (row ? `${row.square_metres.toFixed(1)}\u00a0m²` : "–");
  const cells = (row) => [
    h("strong", row.workstation),
    operationTag(row.operation),
    area(forNow.get(keyOf(row))),
    ...(today.length ? [area(forToday.get(keyOf(row)))] : []),
  ];
  const headings = ["Booth", "Paint", "This opening", ...(today.length ? ["Rest of the day"] : [])];
  return rows.length > 0 && card("What to mix", h("div.mix", table(headings, rows.map(cells))));
}

export function heldDoors({ held, held_doors: count }) {
  const item = (hold) =>
    h("li.row", partButton(hold.part), h("span.note", `${hold.order} · ${holdWords(hold)}`), resumeButton(hold.part));
  return [h("ul.held", held.map(item)), count > held.length && h("p.note", `and ${number(count - held.length)} more`)];
}
