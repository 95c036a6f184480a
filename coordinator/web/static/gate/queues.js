// One opening's doors, booth by booth. A tick is a scan on the line, so every screen shows it.

import { askHoldDoor } from "../dialogs/hold.js";
import { button, h } from "../dom.js";
import { changeWords, coatWords, operationTag, stepsOf, urgentTag } from "../operations.js";
import { may } from "../role.js";
import { isCurrent, workstationNames } from "../status.js";
import { timeOf } from "../times.js";
import { capital, dotted, size } from "../words.js";

const SIGNS = { rack: "▤", "back in": "↻", dispatch: "➜", "input area": "←", scrap: "✕" };

/** A door that was held, rejected or cancelled since the opening is no longer to go in. */
export const isWithdrawn = (row, isOpened) => isOpened && !["loaded", "painted", "unloaded"].includes(row.state);

/** `ticks` has `isOpened`, `mayTick`, `isPending(way, row)` and `change(way, row, isTicked)`. */
export function queues(opening, ticks) {
  const rows = [...opening.unload, ...opening.load];
  const names = new Set([...workstationNames(), ...rows.map((row) => row.workstation)]);
  const cards = [...names].map((name) => queue(opening, name, ticks)).filter(Boolean);
  return cards.length ? h("div.queues", cards) : h("p.card.empty", "Nothing passes the gate at this opening.");
}

function queue(opening, name, ticks) {
  const [unload, load, changes] = [opening.unload, opening.load, opening.changes].map((all) =>
    all.filter(({ workstation }) => workstation === name),
  );
  const going = load.filter((row) => !isWithdrawn(row, ticks.isOpened));
  const step = ({ row, change }) =>
    row ? entering(row, going.indexOf(row) + 1, ticks) : h("li.change.warn", `⇄ ${changeWords(change)}`);
  const steps = stepsOf(load, changes).map(step);
  return (
    unload.length + steps.length > 0 &&
    h(
      "section.card",
      h("h2", name),
      unload.length > 0 && [
        h("h3", "Take out"),
        h(
          "ol.unload",
          unload.map((row) => leaving(row, ticks)),
        ),
      ],
      steps.length > 0 && [h("h3", "Load, in this order"), h("ol.load", steps)],
    )
  );
}

export function leaving(row, ticks) {
  const where = row.dry_at ? `to the rack until ${timeOf(row.dry_at)}` : row.where;
  const words = `${SIGNS[row.goes_to]} ${capital(where)}${row.unpainted ? ", unpainted" : ""}`;
  return h("li", door("unload", row, "↑", ticks, h(`span.where.${row.goes_to.replace(" ", "-")}`, words)));
}

function entering(row, place, ticks) {
  if (!place) return h("li.withdrawn.note", h("s", row.part), " has left this list. Do not load it.");
  const mayBeMissing = ticks.mayTick && !row.scanned && row.state !== "painted" && may("part/hold");
  const missing = { class: "link on-screen", "aria-label": `Missing: ${row.part}`, disabled: !isCurrent() };
  return h(
    "li",
    door("load", row, place, ticks, row.instead_of && h("span.where", `In place of its twin ${row.instead_of}`)),
    mayBeMissing && button("Missing", () => askHoldDoor(row.part, "missing at the gate"), missing),
  );
}

function door(way, row, place, ticks, remark) {
  const isPending = !row.scanned && ticks.isPending(way, row);
  const box = {
    type: "checkbox",
    checked: row.scanned || isPending,
    disabled: !ticks.mayTick,
    onchange: (event) => ticks.change(way, row, event.target.checked),
  };
  return h(
    isPending ? "label.door.pending" : "label.door",
    h("input", box),
    h("span.place", place),
    h(
      "span.ends",
      h("strong", row.part, " ", row.urgent && urgentTag(), isPending && h("span.tag.warn", "◔ Not sent yet")),
      h("span.size", size(row)),
    ),
    h(
      "span.ends",
      h("span.note", dotted(row.order, row.label)),
      h(
        "span.paint",
        operationTag(row.operation),
        row.coats > 1 && h("span.note", { title: coatWords(row) }, ` ${row.coat}/${row.coats}`),
      ),
    ),
    remark,
  );
}
