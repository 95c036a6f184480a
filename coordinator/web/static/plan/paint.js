// Draws the part of the Gantt chart that is in view.

import { lookOf } from "../operations.js";
import { timeOf } from "../times.js";
import { clipped } from "../words.js";

export const [NAMES, AXIS, ROW] = [84, 54, 36]; // pixels: the column of names, the top axis, and a lane
const [ROOM_FOR_CODE, ROOM_FOR_ID] = [22, 64]; // pixels for a cycle

export function paint(canvas, chart, view) {
  const { width, height, cell } = view;
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.textBaseline = "middle";
  const [style, colours] = [getComputedStyle(canvas), new Map()];
  const named = (name) => colours.get(name) ?? colours.set(name, style.getPropertyValue(`--${name}`)).get(name);
  const colour = (name) => (name.startsWith("#") ? name : named(name));
  const firstLane = Math.floor(view.y / ROW);
  const scene = {
    ...chart,
    ...view,
    from: chart.first + Math.floor(view.x / cell),
    to: Math.min(chart.last, chart.first + Math.ceil((view.x + width) / cell)),
    seen: [...chart.lanes.entries()].slice(firstLane, firstLane + Math.ceil(height / ROW)),
    left: (cycle) => NAMES + (cycle - chart.first) * cell - view.x,
    top: (lane) => AXIS + lane * ROW - view.y,
    box(name, ...rectangle) {
      pen.fillStyle = colour(name);
      pen.fillRect(...rectangle);
    },
    write(text, x, y, { ink = "ink", font = "12px", align = "center" } = {}) {
      Object.assign(pen, { fillStyle: colour(ink), font: `${font} ${style.fontFamily}`, textAlign: align });
      pen.fillText(text, x, y);
    },
    outline(name, lineWidth, ...rectangle) {
      Object.assign(pen, { strokeStyle: colour(name), lineWidth });
      pen.strokeRect(...rectangle);
    },
    pen,
  };
  // The lines lie under the parts, and end below the axis, so that they strike through no words.
  for (const layer of [stripes, gateLines, pauses, parts, cursor, axis, gateNames, present, names]) layer(scene);
}

function stripes({ plan, seen, left, top, width, height, box }) {
  for (const [at] of seen) if (at % 2 === 0) box("stripe", NAMES, top(at), width, ROW);
  box("accent", left(plan.cycle + 1) - 1, AXIS, 2, height);
}

/** Stops and changeovers. One that takes no time is a notch before its part. */
function pauses(scene) {
  const { seen, from, to, cell, left, top, box } = scene;
  for (const [at, { stops, changes, parts: rows }] of seen) {
    for (const { first, last } of stops) hatch(scene, at, Math.max(first, from), Math.min(last ?? to, to), "bad", "✕");
    if (cell < 2) continue;
    for (const { cycles } of changes) {
      for (const cycle of cycles) if (cycle >= from && cycle <= to) hatch(scene, at, cycle, cycle, "warn", "⇄");
    }
    const instant = new Set(changes.filter(({ cycles }) => !cycles.length).map(({ part }) => part));
    for (let cycle = from; cycle <= to && cell >= 8; cycle++) {
      if (instant.has(rows.get(cycle)?.part)) box("warn-edge", left(cycle) - 2, top(at) + 1, 4, ROW - 2);
    }
  }
}

function hatch({ cell, left, top, box, write }, lane, first, last, tone, sign) {
  if (last < first) return;
  const [x, y, wide] = [left(first), top(lane) + 4, (last - first + 1) * cell];
  box(`${tone}-wash`, x, y, wide, ROW - 8);
  for (const edge of [y, y + ROW - 9]) box(tone === "warn" ? "warn-edge" : tone, x, edge, wide, 1);
  if (wide >= 12) write(wide >= 80 && tone === "bad" ? `${sign} stopped` : sign, x + wide / 2, y + 14, { ink: tone });
}

function parts({ seen, from, to, cell, left, top, box, write, outline, pen }) {
  for (const [at, lane] of seen) {
    const [y, high] = [top(at) + 4, ROW - 8];
    const rows = [...lane.parts.values()].filter((row) => row.cycle >= from && row.cycle <= to);
    for (const { row, cycles } of blocks(rows, cell < ROOM_FOR_CODE)) {
      const gap = cycles * cell >= 8 ? 1 : 0;
      const [x, wide, look] = [left(row.cycle) + gap, Math.max(cycles * cell - 2 * gap, 1), lookOf(row.operation)];
      const isPainted = row.state === "painted" || row.state === "unloaded";
      const ink = isPainted ? "faint" : look.ink;
      box("paper", x, y, wide, high);
      pen.globalAlpha = isPainted ? 0.22 : 1;
      box(look.colour, x, y, wide, high);
      pen.globalAlpha = isPainted ? 0.25 : 0.6;
      if (gap) outline("edge", 1, x + 0.5, y + 0.5, wide - 1, high - 1); // or white paint would not show
      pen.globalAlpha = 1;
      if (row.state === "loaded") box("accent", x, y + high - 3, wide, 3);
      if (cell >= ROOM_FOR_ID) {
        write(clipped(row.part, Math.floor(wide / 7)), x + wide / 2, y + 9, { ink });
        write(look.mark, x + wide / 2, y + 20, { ink, font: "9px" });
      } else if (wide >= 6 * look.mark.length + 2) {
        write(look.mark, x + wide / 2, y + 14, { ink, font: wide >= 10 * look.mark.length + 3 ? "11px" : "8px" });
      }
    }
    for (const { cycle } of rows.filter((row) => row.urgent)) {
      outline("bad", 2, left(cycle) + 2, y + 1, Math.max(cell - 4, 1), high - 2);
      write("▲", left(cycle) + Math.min(cell / 2, 7), y, { ink: "bad", font: "11px" });
    }
  }
}

/** Where one part is too narrow for its operation's code, like neighbours join into a block that can show it. */
function blocks(rows, joining) {
  const found = [];
  for (const row of rows) {
    const last = found.at(-1);
    const follows = joining && last && last.row.cycle + last.cycles === row.cycle;
    if (follows && last.row.operation === row.operation && last.row.state === row.state) last.cycles++;
    else found.push({ row, cycles: 1 });
  }
  return found;
}

function axis({ plan, from, to, ends, cell, left, width, box, write }) {
  box("paper", 0, 0, width, AXIS);
  box("rule", 0, AXIS - 1, width, 1);
  let every = 1;
  const room = Math.max(12 + 8 * String(to).length, plan.finish ? 10 + 6.5 * timeOf(plan.finish).length : 0);
  for (let at = 0; every * cell < room; at++) every *= [2, 2.5, 2][at % 3];
  for (let cycle = Math.ceil(from / every) * every; cycle <= to; cycle += every) {
    const x = left(cycle) + cell / 2;
    if (x + room / 3 > width) break;
    write(cycle, x, cycleRow(ends), { ink: "faint" });
    if (ends.has(cycle)) write(timeOf(ends.get(cycle)), x, AXIS - 10, { ink: "faint", font: "11px" });
  }
}

const cycleRow = (ends) => AXIS - (ends.size ? 24 : 14);

/** Only openings to come: the line does not record when past ones were. Too close together, only the next is drawn. */
function* openings({ plan, from, to, cell, left }) {
  const [next, every] = [Math.max(plan.gate_due, plan.cycle) + 1, plan.gate_every];
  const last = every * cell >= 10 ? to : next;
  for (let cycle = next + every * Math.max(0, Math.ceil((from - next) / every)); cycle <= last; cycle += every) {
    yield Math.round(left(cycle));
  }
}

function gateLines(scene) {
  for (const x of openings(scene)) for (let y = AXIS; y < scene.height; y += 8) scene.box("faint", x, y, 1, 5);
}

function gateNames(scene) {
  const { plan, cell, left, width, write } = scene;
  if (plan.gate_every * cell < 44) return;
  for (const x of openings(scene)) {
    if (x - left(plan.cycle + 1) > 52 && x + 12 < width) write("gate", x, 11, { ink: "faint", font: "11px" });
  }
}

function present({ plan, left, box, write }) {
  const x = left(plan.cycle + 1) - 1;
  box("accent", x, 3, 34, 16);
  write("now", x + 17, 11, { ink: "paper", font: "bold 11px" });
}

function cursor({ cursor: place, cell, left, top, outline }) {
  if (place) outline("ink", 2, left(place.cycle), top(place.lane) + 2, Math.max(cell, 2), ROW - 4);
}

function names({ plan, ends, seen, top, height, box, write }) {
  box("paper", 0, 0, NAMES, height);
  box("rule", NAMES - 1, 0, 1, height);
  for (const [at, { name }] of seen) {
    const state = Object.hasOwn(plan.workstations, name) ? plan.workstations[name] : "retired";
    const isWorking = state === "working";
    write(clipped(name, 9), 10, top(at) + (isWorking ? ROW / 2 : 12), { font: "bold 13px", align: "left" });
    if (!isWorking)
      write(`✕ ${state === "down" ? "stopped" : state}`, 10, top(at) + 26, { ink: "bad", font: "11px", align: "left" });
  }
  box("paper", 0, 0, NAMES - 1, AXIS - 1);
  write("Cycle", 10, cycleRow(ends), { ink: "faint", align: "left" });
  if (ends.size) write("ends at", 10, AXIS - 10, { ink: "faint", font: "11px", align: "left" });
}
