// The chart is one canvas the size of its window, so a long plan adds nothing to the page.

import { h } from "../dom.js";
import { operationName } from "../operations.js";
import { size } from "../words.js";
import { AXIS, NAMES, paint, ROW } from "./paint.js";

const [NARROWEST, WIDEST, USUAL] = [0.005, 140, 72]; // pixels for a cycle
const HINT = "Click a part to have it explained, or use the arrow keys and Enter.";

export class Gantt {
  #canvas = h("canvas");
  #extent = h("div.extent", this.#canvas);
  #window = h("div.gantt", { tabindex: 0, role: "application", "aria-label": `Gantt chart. ${HINT}` }, this.#extent);
  #caption = h("p.caption", { "aria-live": "polite" }, HINT);
  element = h("div", { hidden: true }, this.#window, this.#caption);

  #chart = null; // { plan, lanes, first, last }, where a lane is { name, parts by cycle }
  #cell = null; // null fits the whole plan
  #cursor = null; // { lane, cycle }

  constructor(onChoose, left) {
    const choose = () => this.#partAt(this.#cursor) && onChoose(this.#partAt(this.#cursor).part);
    this.#window.onscroll = () => this.#paint();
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
    const lanes = new Map(names.map((name) => [name, new Map()]));
    for (const row of plan.assignments) {
      if (!lanes.has(row.workstation)) lanes.set(row.workstation, new Map()); // a retired one
      lanes.get(row.workstation).set(row.cycle, row);
    }
    const first = Math.min(plan.assignments[0]?.cycle ?? Infinity, plan.cycle + 1);
    const last = Math.max(plan.makespan, plan.cycle + 1);
    this.#chart = { plan, first, last, lanes: [...lanes].map(([name, parts]) => ({ name, parts })) };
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
    this.#paint();
  }

  #paint() {
    const { scrollLeft: x, scrollTop: y, clientWidth: width, clientHeight: height } = this.#window;
    if (width) paint(this.#canvas, this.#chart, { x, y, width, height, cell: this.#cellWidth(), cursor: this.#cursor });
  }

  #point({ offsetX, offsetY }) {
    const lane = Math.floor((offsetY + this.#window.scrollTop - AXIS) / ROW);
    const cycle = this.#chart.first + Math.floor((offsetX + this.#window.scrollLeft - NAMES) / this.#cellWidth());
    const place = offsetX > NAMES && offsetY > AXIS ? { lane, cycle } : null;
    this.#canvas.classList.toggle("over-part", Boolean(this.#partAt(place)));
    this.#setCursor(this.#partAt(place) ? place : null);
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
    const row = this.#partAt(place);
    const facts = row
      ? [row.part, row.label, size(row), operationName(row.operation), row.urgent && "urgent", row.state]
      : ["free"];
    const where = place && `${this.#chart.lanes[place.lane].name}, cycle ${place.cycle}`;
    this.#caption.textContent = place ? `${where}: ${facts.filter(Boolean).join(" · ")}` : HINT;
    this.#paint();
  }
}

const within = (value, least, most) => Math.max(least, Math.min(most, value));
