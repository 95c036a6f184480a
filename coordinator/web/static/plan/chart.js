// The plan, sorted for drawing: a lane for each booth or for each order, and each door's coats.

import { groupBy } from "../groups.js";
import { changesBefore, isPainted } from "../operations.js";
import { countUpTo, Timeline } from "./timeline.js";

export class Chart {
  #stages = new Map();

  /** `names` are the shop's workstations. Retired ones come after them. */
  constructor(plan, clock, names) {
    this.plan = plan;
    this.timeline = new Timeline(plan, clock);
    this.first = plan.assignments.reduce((first, row) => Math.min(first, row.first_cycle), plan.cycle + 1);
    this.operations = [...new Set(plan.assignments.map((row) => row.operation))].sort();
    this.doors = groupBy(plan.assignments, (row) => row.part);
    this.rowsOfOrder = groupBy(plan.assignments, (row) => row.order);
    const [rows, changes, stops] = [plan.assignments, plan.changes, plan.stops].map((all) =>
      groupBy(all, ({ workstation }) => workstation),
    );
    this.booths = [...new Set([...names, ...rows.keys()])].map((name) => {
      const [ownRows, ownChanges] = [rows.get(name) ?? [], changes.get(name) ?? []];
      const unpainted = ownRows.filter((row) => !isPainted(row));
      const changeBefore = changesBefore(unpainted, ownChanges);
      return { name, rows: ownRows, changes: ownChanges, changeBefore, stops: stops.get(name) ?? [] };
    });
    this.orders = plan.orders.map((order) => ({ name: order.order, order }));
  }

  /** A door's coats, each as { row, dry }. */
  coatsOf(part) {
    const rows = this.doors.get(part) ?? [];
    const latest = rows.findLast(isPainted);
    return rows.map((row) => ({ row, dry: this.timeline.dryAfter(row, row === latest) }));
  }

  /**
   * An order's first coats, its second coats and so on. Each stage has its `rows`, the `spells` in which any booth
   * paints one of them, and `dry`, the drying of the last.
   */
  stagesOf(order) {
    if (!this.#stages.has(order)) {
      const byCoat = groupBy(this.rowsOfOrder.get(order) ?? [], (row) => row.coat);
      const numbers = [...byCoat.keys()].sort((one, other) => one - other);
      this.#stages.set(
        order,
        numbers.map((coat) => this.#stage(coat, byCoat.get(coat))),
      );
    }
    return this.#stages.get(order);
  }

  #stage(coat, rows) {
    const [spells, open] = [[], new Map()];
    for (const row of rows.toSorted((one, other) => one.first_cycle - other.first_cycle)) {
      const spell = open.get(row.operation);
      if (spell && row.first_cycle <= spell.cycle + 1 && spell.isPainted === isPainted(row)) {
        spell.cycle = Math.max(spell.cycle, row.cycle);
      } else {
        spells.push({ operation: row.operation, first: row.first_cycle, cycle: row.cycle, isPainted: isPainted(row) });
        open.set(row.operation, spells.at(-1));
      }
    }
    const lastOfEach = new Map(rows.map((row) => [row.operation, row])).values();
    const dryings = [...lastOfEach].map((row) => this.coatsOf(row.part).find((own) => own.row === row).dry);
    const dry = dryings.filter(Boolean).sort((one, other) => other.place - one.place)[0] ?? null;
    return { coat, rows, spells, dry };
  }
}

/** The coat that a booth paints in this cycle. */
export function rowAt({ rows }, cycle) {
  const row = rows[countUpTo(rows, "cycle", cycle - 1)];
  return row?.first_cycle <= cycle ? row : null;
}
