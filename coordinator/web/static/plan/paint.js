// Draws the part of the chart that is in view: the frame here, and the lanes by booth or by order.

import { dateOf, hourOf } from "../times.js";
import { span } from "../words.js";

export const AXIS = 54; // pixels

/** `lanes` is BY_BOOTH or BY_ORDER. `view` has the window, the scale, the cursor and what is selected. */
export function paint(canvas, chart, lanes, view) {
  const { width, height, scale } = view;
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.textBaseline = "middle";
  const [style, colours] = [getComputedStyle(canvas), new Map()];
  const named = (name) => colours.get(name) ?? colours.set(name, style.getPropertyValue(`--${name}`)).get(name);
  const colour = (name) => (name.startsWith("#") ? name : named(name));
  const [firstLane, origin] = [Math.floor(view.y / lanes.height), lanes.namesWidth - view.x];
  const scene = {
    ...view,
    chart,
    lanes,
    pen,
    colour,
    cell: scale.cell,
    from: scale.cycleAt(view.x),
    to: Math.min(lanes.lastCycle(chart), scale.cycleAt(view.x + width)),
    seen: [...lanes.of(chart).entries()].slice(firstLane, firstLane + Math.ceil(height / lanes.height)),
    gaps: scale.gaps.map((gap) => ({ ...gap, x: origin + gap.x })).filter(({ x }) => x > 0 && x < width),
    left: (cycle) => origin + scale.from(cycle - 1),
    right: (cycle) => origin + scale.until(cycle),
    top: (lane) => AXIS + lane * lanes.height - view.y,
    box(name, ...rectangle) {
      pen.fillStyle = colour(name);
      pen.fillRect(...rectangle);
    },
    write(text, x, y, { ink = "ink", font = "12px", align = "center" } = {}) {
      Object.assign(pen, { fillStyle: colour(ink), font: `${font} ${style.fontFamily}`, textAlign: align });
      pen.fillText(text, x, y);
    },
    widthOf(text, font) {
      pen.font = `${font} ${style.fontFamily}`;
      return pen.measureText(text).width;
    },
    outline(name, lineWidth, ...rectangle) {
      Object.assign(pen, { strokeStyle: colour(name), lineWidth });
      pen.strokeRect(...rectangle);
    },
  };
  // The lines lie under the coats, and end below the axis, so that they strike through no words.
  const layers = [stripes, gateLines, lanes.paintCoats, breaks, lanes.paintMarks, axis, landmarks, names];
  for (const layer of layers) layer(scene);
}

function stripes({ chart, lanes, seen, left, top, width, height, box }) {
  for (const [at] of seen) if (at % 2 === 0) box("stripe", lanes.namesWidth, top(at), width, lanes.height);
  box("accent", left(chart.plan.cycle + 1) - 1, AXIS, 2, height);
}

function breaks({ gaps, height, box }) {
  for (const { x, width, isNight } of gaps) box(isNight ? "night" : "break", x, AXIS, width, height);
}

function axis(scene) {
  const { chart, width, box } = scene;
  box("paper", 0, 0, width, AXIS);
  box("rule", 0, AXIS - 1, width, 1);
  (chart.timeline.hasClock ? hours : cycleNumbers)(scene);
}

function cycleNumbers({ from, to, cell, left, width, write }) {
  let every = 1;
  const room = 12 + 8 * String(to).length;
  for (let at = 0; every * cell < room; at++) every *= [2, 2.5, 2][at % 3];
  for (let cycle = Math.ceil(from / every) * every; cycle <= to; cycle += every) {
    const x = left(cycle) + cell / 2;
    if (x + room / 3 <= width) write(cycle, x, AXIS - 14, { ink: "faint" });
  }
}

/** Each time stands where its cycle begins. They count from each break, so that a shift's start is among them. */
function hours({ chart, lanes, from, to, cell, gaps, left, width, box, write }) {
  const { timeline, plan } = chart;
  const ROOM = 46;
  const steps = [1, 2, 5, 10, 15, 20, 30, 60, 120, 240].map((minutes) => (60 * minutes) / plan.cycle_seconds);
  const isRound = (cycles) => Number.isInteger(cycles) && cycles * cell >= ROOM && cycles * cell < 4 * ROOM;
  const every = steps.find(isRound) ?? Math.ceil(ROOM / cell);
  const starts = [plan.cycle + 1, ...timeline.breaks.map(({ place }) => place + 1)];
  let [free, freeForDay, day] = [lanes.namesWidth, 0, null];
  for (const [at, start] of starts.entries()) {
    const end = Math.min(to, (starts[at + 1] ?? Infinity) - 1);
    for (let cycle = start + every * Math.max(0, Math.ceil((from - start) / every)); cycle <= end; cycle += every) {
      const [x, time] = [left(cycle), timeline.startOf(cycle)];
      const hidesNextStart = cycle > start && end < to && left(end + 1) - x < ROOM - 6;
      if (x < free || x + 34 > width || hidesNextStart) continue;
      box("edge", x, AXIS - 6, 1, 5);
      write(hourOf(time), x, AXIS - 13, { ink: "faint", font: "11px", align: "left" });
      if (day !== dateOf(time) && x >= freeForDay) {
        [day, freeForDay] = [dateOf(time), x + 76];
        write(day, x, AXIS - 27, { font: "bold 11px", align: "left" });
      }
      free = x + ROOM - 6;
    }
  }
  for (const gap of gaps) {
    if (gap.isNight && gap.width >= 12) write("☾", gap.x + gap.width / 2, AXIS - 27, { ink: "faint" });
  }
}

/** Only openings to come: the line does not record when past ones were. Too close together, only the next is drawn. */
function* openings({ chart: { plan }, from, to, cell, left }) {
  const [next, every] = [Math.max(plan.gate_due, plan.cycle) + 1, plan.gate_every];
  const last = every * cell >= 44 ? to : next;
  for (let cycle = next + every * Math.max(0, Math.ceil((from - next) / every)); cycle <= last; cycle += every) {
    yield Math.round(left(cycle));
  }
}

function gateLines(scene) {
  for (const x of openings(scene)) for (let y = AXIS; y < scene.height; y += 8) scene.box("edge", x, y, 1, 4);
}

function landmarks(scene) {
  const { chart, cell, left, width, box, write } = scene;
  const now = left(chart.plan.cycle + 1) - 1;
  for (const x of chart.plan.gate_every * cell < 44 ? [] : openings(scene)) {
    if (x - now > 52 && x + 12 < width) write("gate", x, 11, { ink: "faint", font: "11px" });
  }
  box("accent", now, 3, 34, 16);
  write("now", now + 17, 11, { ink: "paper", font: "bold 11px" });
}

function names(scene) {
  const { chart, lanes, seen, top, height, box, write } = scene;
  box("paper", 0, 0, lanes.namesWidth, height);
  box("rule", lanes.namesWidth - 1, 0, 1, height);
  for (const [at, lane] of seen) {
    const [name, remark, ink] = lanes.heading(chart, lane);
    const middle = top(at) + lanes.height / 2;
    write(name, 10, middle - (remark ? 7 : 0), { font: "bold 13px", align: "left" });
    if (remark) write(remark, 10, middle + 8, { ink, font: "11px", align: "left" });
  }
  box("paper", 0, 0, lanes.namesWidth - 1, AXIS - 1);
  write(chart.timeline.hasClock ? "Time" : "Cycle", 10, AXIS - 14, { ink: "faint", align: "left" });
}

/** Paint that is drying, from one pixel to another. */
export function drying({ box, write }, x, end, y, high, seconds) {
  if (end <= x) return;
  box("wet", x, y, end - x, high);
  if (high >= 12 && end - x >= 90) write(`dries ${span(seconds)}`, (x + end) / 2, y + high / 2, { font: "11px" });
}
