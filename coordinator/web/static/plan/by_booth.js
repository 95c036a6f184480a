// A lane for each booth, with its coats at their length, its changeovers and its stops.

import { changeWords, coatWords, isPainted, lookOf, operationName } from "../operations.js";
import { timeOf } from "../times.js";
import { clipped, dotted, size } from "../words.js";
import { covers } from "../workstations.js";
import { rowAt } from "./chart.js";
import { drying } from "./paint.js";
import { countUpTo } from "./timeline.js";

const ROW = 36; // pixels
const [ROOM_FOR_CODE, ROOM_FOR_ID] = [22, 62]; // pixels for a coat

export const BY_BOOTH = {
  hint: "Click a door to see its coats, or use the arrow keys and Enter.",
  height: ROW,
  namesWidth: 84,
  of: (chart) => chart.booths,
  lastCycle: ({ plan }) => Math.max(plan.makespan, plan.cycle + 1),
  heading({ plan }, { name }) {
    const state = Object.hasOwn(plan.workstations, name) ? plan.workstations[name] : "retired";
    return [clipped(name, 9), state !== "working" && `✕ ${state === "down" ? "stopped" : state}`, "bad"];
  },
  pick(lane, cycle) {
    const row = rowAt(lane, cycle);
    return row && { part: row.part };
  },
  /** An arrow key steps over a whole coat. */
  extentAt(lane, cycle) {
    const row = rowAt(lane, cycle);
    return row ? [row.first_cycle, row.cycle] : [cycle, cycle];
  },
  words: (lane, cycle, when) => `${lane.name}${when && `, ${when}`}: ${slotWords(lane, cycle)}`,
  paintCoats(scene) {
    pauses(scene);
    for (const [at, lane] of scene.seen) coats(scene, at, lane);
  },
  paintMarks(scene) {
    const { cursor, selected, chart, left, right, top, outline } = scene;
    if (selected?.part) wayOfDoor(scene, chart.coatsOf(selected.part));
    if (selected?.order) dryingOfOrder(scene, chart.stagesOf(selected.order));
    if (!chart.booths[cursor?.lane]) return;
    const [first, last] = BY_BOOTH.extentAt(chart.booths[cursor.lane], cursor.cycle);
    outline("ink", 2, left(first), top(cursor.lane) + 2, Math.max(right(last) - left(first), 2), ROW - 4);
  },
};

function slotWords(lane, cycle) {
  const row = rowAt(lane, cycle);
  if (!row) {
    const change = lane.changes.find(({ cycles }) => cycles.includes(cycle));
    return change ? changeWords(change) : lane.stops.some((stop) => covers(stop, cycle)) ? "stopped" : "free";
  }
  const change = lane.changeBefore.get(row);
  return dotted(
    ...[row.part, row.order, row.label, size(row), operationName(row.operation), coatWords(row)],
    row.urgent && "rush",
    isPainted(row) ? "painted" : row.state,
    row.ends_at && `done by ${timeOf(row.ends_at)}`,
    change?.cycles.length === 0 && `${changeWords(change)} first`,
  );
}

function pauses(scene) {
  const { seen, from, to, cell } = scene;
  for (const [at, { stops, changes }] of seen) {
    for (const { first, last } of stops) hatch(scene, at, Math.max(first, from), Math.min(last ?? to, to), "bad", "✕");
    for (const { cycles } of cell < 0.5 ? [] : changes) {
      for (const [first, last] of unbroken(cycles)) {
        if (last >= from && first <= to) hatch(scene, at, first, last, "warn", "⇄");
      }
    }
  }
}

/** A stop may interrupt a changeover. */
function unbroken(cycles) {
  const runs = [];
  for (const cycle of cycles) {
    if (runs.at(-1)?.[1] === cycle - 1) runs.at(-1)[1] = cycle;
    else runs.push([cycle, cycle]);
  }
  return runs;
}

function hatch({ left, right, top, box, write }, lane, first, last, tone, sign) {
  if (last < first) return;
  const [x, y, wide] = [left(first), top(lane) + 4, right(last) - left(first)];
  box(`${tone}-wash`, x, y, wide, ROW - 8);
  for (const edge of [y, y + ROW - 9]) box(tone === "warn" ? "warn-edge" : tone, x, edge, wide, 1);
  if (wide >= 12) write(wide >= 80 && tone === "bad" ? `${sign} stopped` : sign, x + wide / 2, y + 14, { ink: tone });
}

function coats({ from, to, cell, gaps, selected, left, right, top, box, write, outline, pen }, at, lane) {
  const [y, high] = [top(at) + 4, ROW - 8];
  const rows = lane.rows.slice(countUpTo(lane.rows, "cycle", from - 1), countUpTo(lane.rows, "cycle", to) + 1);
  const isDimmed = (row) => Boolean(selected) && row.part !== selected.part && row.order !== selected.order;
  for (const { row, last, count } of blocks(rows, cell, isDimmed, new Set(gaps.map(({ place }) => place)))) {
    const full = right(last) - left(row.first_cycle);
    const gap = full >= 8 ? 1 : 0;
    const [x, wide, look] = [left(row.first_cycle) + gap, Math.max(full - 2 * gap, 1), lookOf(row.operation)];
    const isFaint = selected ? isDimmed(row) : isPainted(row);
    const ink = isFaint ? "faint" : look.ink;
    box("paper", x, y, wide, high);
    pen.globalAlpha = isFaint ? 0.22 : 1;
    box(look.colour, x, y, wide, high);
    pen.globalAlpha = isFaint ? 0.25 : selected ? 1 : 0.6;
    // White paint would not show without an edge.
    if (gap || (selected && !isFaint))
      outline(selected && !isFaint ? "ink" : "edge", 1, x + 0.5, y + 0.5, wide - 1, high - 1);
    pen.globalAlpha = 1;
    if (row.state === "loaded") box("accent", x, y + high - 3, wide, 3);
    if (count === 1 && wide >= ROOM_FOR_ID) {
      write(clipped(row.part, Math.floor(wide / 7)), x + wide / 2, y + 9, { ink });
      write(dotted(look.mark, row.coats > 1 && `${row.coat}/${row.coats}`), x + wide / 2, y + 20, { ink, font: "9px" });
    } else if (wide >= 6 * look.mark.length + 2) {
      write(look.mark, x + wide / 2, y + 14, { ink, font: wide >= 10 * look.mark.length + 3 ? "11px" : "8px" });
    }
  }
  for (const row of rows) {
    // A changeover that takes no time is a notch before its coat.
    if (cell >= 8 && lane.changeBefore.get(row)?.cycles.length === 0)
      box("warn-edge", left(row.first_cycle) - 2, top(at) + 1, 4, ROW - 2);
    if (!row.urgent) continue;
    const [x, wide] = [left(row.first_cycle), right(row.cycle) - left(row.first_cycle)];
    outline("bad", 2, x + 2, y + 1, Math.max(wide - 4, 1), high - 2);
    write("▲", x + Math.min(wide / 2, 7), y, { ink: "bad", font: "11px" });
  }
}

/**
 * Where a cycle is too narrow for an operation's code, like neighbours join into a block that can show it.
 * None joins across a break, whose band would lie over the code.
 */
function blocks(rows, cell, isDimmed, breaks) {
  const found = [];
  for (const row of rows) {
    const block = found.at(-1);
    const follows = cell < ROOM_FOR_CODE && block?.last + 1 === row.first_cycle && !breaks.has(block.last);
    const isAlike = follows && block.row.operation === row.operation && block.row.state === row.state;
    if (isAlike && isDimmed(block.row) === isDimmed(row)) [block.last, block.count] = [row.cycle, block.count + 1];
    else found.push({ row, last: row.cycle, count: 1 });
  }
  return found;
}

const laneOf = ({ chart, top }, row) => top(chart.booths.findIndex(({ name }) => name === row.workstation));

/** Each coat's drying, and a line from there to the next coat. */
function wayOfDoor(scene, coatsOfDoor) {
  const { left, right, outline, pen, colour } = scene;
  for (const [at, { row, dry }] of coatsOfDoor.entries()) {
    const [y, next] = [laneOf(scene, row), coatsOfDoor[at + 1]?.row];
    const [x, end] = [right(row.cycle), right(dry?.place ?? row.cycle)];
    if (dry) drying(scene, x, end, y + 10, ROW - 20, dry.seconds);
    if (next) {
      Object.assign(pen, { strokeStyle: colour("ink"), lineWidth: 1.5 });
      pen.beginPath();
      pen.moveTo(end, y + ROW / 2);
      pen.lineTo(Math.max(end, left(next.first_cycle) - 6), y + ROW / 2);
      pen.lineTo(Math.max(end, left(next.first_cycle) - 6), laneOf(scene, next) + ROW / 2);
      pen.lineTo(left(next.first_cycle), laneOf(scene, next) + ROW / 2);
      pen.stroke();
    }
    outline("ink", 2, left(row.first_cycle), y + 3, Math.max(x - left(row.first_cycle), 2), ROW - 6);
  }
}

/** On each booth, the drying of the order's last door of each stage, under the lane so that it hides no coat. */
function dryingOfOrder(scene, stages) {
  const { chart, right } = scene;
  for (const { rows } of stages) {
    for (const row of new Map(rows.map((own) => [own.workstation, own])).values()) {
      const { dry } = chart.coatsOf(row.part).find((own) => own.row === row);
      if (dry) drying(scene, right(row.cycle), right(dry.place), laneOf(scene, row) + ROW - 6, 5, dry.seconds);
    }
  }
}
