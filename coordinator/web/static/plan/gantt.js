// The chart is one canvas the size of its window, so a long plan adds nothing to the page.

import { h } from "../dom.js";
import { changeWords, operationName } from "../operations.js";
import { timeOf } from "../times.js";
import { dotted, size } from "../words.js";
import { covers } from "../workstations.js";
import { AXIS, NAMES, paint, ROW } from "./paint.js";

const [NARROWEST, WIDEST, USUAL] = [0.005, 140, 72]; // pixels for a cycle
const HINT = "Click a part to have it explained, or use the arrow keys and Enter.";

export class Gantt {
  #canvas = h("canvas");
  #extent = h("div.extent", this.#canvas);
  #window = h("div.gantt", { tabindex: 0, role: "application", "aria-label": `Gantt chart. ${HINT}` }, this.#extent);
  #caption = h("p.caption", { "aria-live": "polite" }, HINT);
  element = h("div", { hidden: true }, this.#window, this.#caption);

  #chart = null; // { plan, lanes, first, last, ends }, where a lane is { name, parts by cycle, changes, stops }
  #cell = null; // null fits the whole plan
  #cursor = null; // { lane, cycle }

  constructor(onChoose, left) {
    const choose = () => this.#partAt(this.#cursor) && onChoose(this.#partAt(this.#cursor).part);
    this.#window.onscroll = () => this.paint();
    this.#canvas.onpointermove = (event) => this.#point(event);
    this.#canvas.onclick = (event) => {
      this.#point(event);
      choose();
    };
    this.#window.onkeydown = (event) => {
      if (event.key === "Enter") choose();
      else if (!this.#moveCursor(event.key)) return;
      event.preventDefault();
    };
    const observer = new ResizeObserver(() => requestAnimationFrame(() => this.#layOut()));
    observer.observe(this.#window);
    left.addEventListener("abort", () => observer.disconnect());
  }

  show(plan, names) {
    const [lanes, ends] = [new Map(), new Map()];
    const lane = (name) =>
      lanes.get(name) ?? lanes.set(name, { name, parts: new Map(), changes: [], stops: [] }).get(name);
    for (const name of names) lane(name); // in the shop's order, and retired ones last
    for (const row of plan.assignments) {
      lane(row.workstation).parts.set(row.cycle, row);
      if (row.ends_at) ends.set(row.cycle, row.ends_at);
    }
    for (const change of plan.changes) lane(change.workstation).changes.push(change);
    for (const stop of plan.stops) lane(stop.workstation).stops.push(stop);
    const first = Math.min(plan.assignments[0]?.cycle ?? Infinity, plan.cycle + 1);
    const last = Math.max(plan.makespan, plan.cycle + 1);
    this.#chart = { plan, first, last, ends, lanes: [...lanes.values()] };
    this.#describe();
    this.#layOut();
  }

  zoom(factor) {
    if (!this.#chart) return;
    const firstSeen = this.#window.scrollLeft / this.#cellWidth();
    const wanted = Math.min(WIDEST, this.#cellWidth() * factor);
    this.#cell = wanted > this.#fittingWidth() ? wanted : null;
    this.#layOut();
    this.#window.scrollLeft = firstSeen * this.#cellWidth();
  }

  fit() {
    this.#cell = null;
    this.#layOut();
  }

  goToPresent() {
    if (this.#chart) this.#goTo(this.#chart.plan.cycle + 1);
  }

  goToPart(id) {
    const row = this.#chart?.plan.assignments.find(({ part }) => part === id);
    if (!row) return;
    this.#goTo(row.cycle);
    this.#setCursor({ lane: this.#chart.lanes.findIndex(({ name }) => name === row.workstation), cycle: row.cycle });
  }

  #goTo(cycle) {
    this.#cell = Math.max(this.#cellWidth(), USUAL);
    this.#layOut();
    this.#window.scrollLeft = (cycle - this.#chart.first - 2) * this.#cell;
  }

  #fittingWidth() {
    const { first, last } = this.#chart;
    return Math.max(NARROWEST, Math.min(WIDEST, (this.#window.clientWidth - NAMES - 2) / (last - first + 1)));
  }

  #cellWidth = () => this.#cell ?? this.#fittingWidth();
  #partAt = (place) => place && this.#chart.lanes[place.lane]?.parts.get(place.cycle);

  #layOut() {
    if (!this.#chart) return;
    const { lanes, first, last } = this.#chart;
    this.#extent.style.width = `${Math.max(NAMES + (last - first + 1) * this.#cellWidth(), this.#window.clientWidth)}px`;
    this.#extent.style.height = `${AXIS + lanes.length * ROW}px`;
    this.paint();
  }

  paint() {
    const { scrollLeft: x, scrollTop: y, clientWidth: width, clientHeight: height } = this.#window;
    if (width && this.#chart)
      paint(this.#canvas, this.#chart, { x, y, width, height, cell: this.#cellWidth(), cursor: this.#cursor });
  }

  #point({ offsetX, offsetY }) {
    const lane = Math.floor((offsetY + this.#window.scrollTop - AXIS) / ROW);
    const cycle = this.#chart.first + Math.floor((offsetX + this.#window.scrollLeft - NAMES) / this.#cellWidth());
    const place = offsetX > NAMES && offsetY > AXIS && cycle <= this.#chart.last ? { lane, cycle } : null;
    this.#canvas.classList.toggle("over-part", Boolean(this.#partAt(place)));
    this.#setCursor(place);
  }

  #moveCursor(key) {
    const { lanes, first, last, plan } = this.#chart;
    const steps = {
      ArrowLeft: [0, -1],
      ArrowRight: [0, 1],
      ArrowUp: [-1, 0],
      ArrowDown: [1, 0],
      Home: [0, -last],
      End: [0, last],
    };
    if (!steps[key]) return false;
    const [down, right] = this.#cursor ? steps[key] : [0, 0];
    const from = this.#cursor ?? { lane: 0, cycle: plan.cycle + 1 };
    const [lane, cycle] = [within(from.lane + down, 0, lanes.length - 1), within(from.cycle + right, first, last)];
    const [view, cell] = [this.#window, this.#cellWidth()];
    view.scrollLeft = within(
      view.scrollLeft,
      NAMES + (cycle - first + 1) * cell - view.clientWidth,
      (cycle - first) * cell,
    );
    view.scrollTop = within(view.scrollTop, AXIS + (lane + 1) * ROW - view.clientHeight, lane * ROW);
    this.#setCursor({ lane, cycle });
    return true;
  }

  #setCursor(place) {
    if (place?.lane === this.#cursor?.lane && place?.cycle === this.#cursor?.cycle) return;
    this.#cursor = place;
    this.#describe();
    this.paint();
  }

  #describe() {
    const lane = this.#chart.lanes[this.#cursor?.lane];
    const words = lane ? `${lane.name}, cycle ${this.#cursor.cycle}: ${slotWords(lane, this.#cursor.cycle)}` : HINT;
    if (this.#caption.textContent !== words) this.#caption.textContent = words;
  }
}

function slotWords({ parts, changes, stops }, cycle) {
  const row = parts.get(cycle);
  const change = changes.find((it) => (row ? it.part === row.part && !it.cycles.length : it.cycles.includes(cycle)));
  if (!row) return change ? changeWords(change) : stops.some((stop) => covers(stop, cycle)) ? "stopped" : "free";
  const facts = [row.order, row.label, size(row), operationName(row.operation), row.urgent && "urgent", row.state];
  return dotted(
    row.part,
    ...facts,
    row.ends_at && `done by ${timeOf(row.ends_at)}`,
    change && `${changeWords(change)} first`,
  );
}

const within = (value, least, most) => Math.max(least, Math.min(most, value));
