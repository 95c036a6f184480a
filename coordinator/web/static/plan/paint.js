// Draws the part of the Gantt chart that is in view.

import { lookOf } from "../operations.js";
import { clipped } from "../words.js";

export const [NAMES, AXIS, ROW] = [104, 46, 38]; // pixels: the column of names, the top axis, and a lane
const [ROOM_FOR_CODE, ROOM_FOR_ID] = [22, 64]; // pixels for a cycle

export function paint(canvas, chart, view) {
  const { width, height, cell } = view;
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.textBaseline = "middle";
  const [style, colours] = [getComputedStyle(canvas), new Map()];
  const colour = (name) => colours.get(name) ?? colours.set(name, style.getPropertyValue(`--${name}`)).get(name);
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
    outline(name, ...rectangle) {
      Object.assign(pen, { strokeStyle: colour(name), lineWidth: 2 });
      pen.strokeRect(...rectangle);
    },
    pen,
  };
  for (const layer of [parts, axis, gates, present, cursor, names]) layer(scene);
}

function parts({ seen, from, to, cell, left, top, width, box, write, outline, pen }) {
  for (const [at, lane] of seen) {
    const y = top(at) + 4;
    const rows = [...lane.parts.values()].filter((row) => row.cycle >= from && row.cycle <= to);
    if (at % 2 === 0) box("stripe", NAMES, top(at), width, ROW);
    for (const { row, cycles } of blocks(rows, cell < ROOM_FOR_CODE)) {
      const gap = cycles * cell >= 8 ? 1 : 0;
      const [x, wide, look] = [left(row.cycle) + gap, Math.max(cycles * cell - 2 * gap, 1), lookOf(row.operation)];
      const isPainted = row.state === "painted" || row.state === "unloaded";
      const ink = isPainted ? "faint" : "ink";
      pen.globalAlpha = isPainted ? 0.35 : 1;
      box(`operation-${look.colour}`, x, y, wide, ROW - 8);
      pen.globalAlpha = 1;
      if (row.state === "loaded") box("ink", x, y + ROW - 11, wide, 3);
      if (cell >= ROOM_FOR_ID) {
        write(clipped(row.part, Math.floor(wide / 7.5)), x + wide / 2, y + 9, { ink });
        write(look.code, x + wide / 2, y + 21, { ink, font: "9px" });
      } else if (wide >= 12) {
        write(look.code, x + wide / 2, y + 15, { ink, font: wide >= 23 ? "11px" : "8px" });
      }
    }
    for (const { cycle } of rows.filter((row) => row.urgent)) {
      outline("bad", left(cycle) + 2, y + 1, Math.max(cell - 4, 1), ROW - 10);
      write("▲", left(cycle) + Math.min(cell / 2, 7), y + 1, { ink: "bad", font: "13px" });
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

function axis({ from, to, cell, left, width, box, write }) {
  box("paper", 0, 0, width, AXIS);
  box("rule", 0, AXIS - 1, width, 1);
  let every = 1;
  const room = 12 + 8 * String(to).length;
  for (let at = 0; every * cell < room; at++) every *= [2, 2.5, 2][at % 3];
  for (let cycle = Math.ceil(from / every) * every; cycle <= to; cycle += every) {
    write(cycle, left(cycle) + cell / 2, AXIS - 12, { ink: "faint" });
  }
}

/** Only openings to come: the line does not record when past ones were. Too close together, only the next is drawn. */
function gates({ plan, from, to, cell, left, height, box, write }) {
  const [next, every] = [Math.max(plan.gate_due, plan.cycle) + 1, plan.gate_every];
  const last = every * cell >= 10 ? to : next;
  for (let cycle = next + every * Math.max(0, Math.ceil((from - next) / every)); cycle <= last; cycle += every) {
    for (let y = AXIS - 4; y < height; y += 8) box("faint", Math.round(left(cycle)), y, 1, 5);
    if (every * cell >= 44 && left(cycle) - left(plan.cycle + 1) > 48)
      write("gate", left(cycle), 12, { ink: "faint", font: "11px" });
  }
}

function present({ plan, left, height, box, write }) {
  const x = left(plan.cycle + 1);
  box("accent", x, 3, 2, height);
  box("accent", x, 3, 34, 17);
  write("now", x + 17, 12, { ink: "paper", font: "bold 11px" });
}

function cursor({ cursor: place, cell, left, top, outline }) {
  if (place) outline("ink", left(place.cycle), top(place.lane) + 2, Math.max(cell, 2), ROW - 4);
}

function names({ plan, seen, top, height, box, write }) {
  box("paper", 0, 0, NAMES, height);
  box("rule", NAMES - 1, 0, 1, height);
  for (const [at, { name }] of seen) {
    const state = Object.hasOwn(plan.workstations, name) ? plan.workstations[name] : "retired";
    const isWorking = state === "working";
    write(clipped(name, 11), 10, top(at) + (isWorking ? ROW / 2 : 13), { font: "bold 13px", align: "left" });
    if (!isWorking) write(`✕ ${state}`, 10, top(at) + 27, { ink: "bad", font: "11px", align: "left" });
  }
  box("paper", 0, 0, NAMES - 1, AXIS - 1);
  write("Cycle", 10, AXIS - 12, { ink: "faint", align: "left" });
}
