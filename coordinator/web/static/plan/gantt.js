// The chart is one canvas the size of its window, so a long plan adds nothing to the page.

import { h } from "../dom.js";
import { timeOf } from "../times.js";
import { span } from "../words.js";
import { BY_BOOTH } from "./by_booth.js";
import { AXIS, paint } from "./paint.js";
import { Scale } from "./scale.js";

const [WIDEST, USUAL] = [140, 72]; // pixels for a cycle

export class Gantt {
  #canvas = h("canvas");
  #extent = h("div.extent", this.#canvas);
  #window = h("div.gantt", { tabindex: 0, role: "application" }, this.#extent);
  #caption = h("p.caption", { "aria-live": "polite" });
  element = h("div", { hidden: true }, this.#window, this.#caption);

  #chart = null;
  #lanes = BY_BOOTH;
  #scale = null;
  #cell = null; // null fits the whole plan
  #cursor = null; // { lane, cycle }, or { gap } over a break
  #selected = null; // { part } or { order }

  /** `onPick` gets the door or order that was clicked, or null for an empty place. */
  constructor(onPick, left) {
    this.#window.onscroll = () => this.paint();
    this.#canvas.onpointermove = (event) => this.#point(event);
    this.#canvas.onclick = (event) => {
      this.#point(event);
      onPick(this.#pickAt(this.#cursor));
    };
    this.#window.onkeydown = (event) => {
      if (event.key === "Enter") onPick(this.#pickAt(this.#cursor));
      else if (event.key === "Escape") onPick(null);
      else if (!this.#moveCursor(event.key)) return;
      event.preventDefault();
    };
    const observer = new ResizeObserver(() => requestAnimationFrame(() => this.#layOut()));
    observer.observe(this.#window);
    left.addEventListener("abort", () => observer.disconnect());
  }

  show(chart, lanes, selected) {
    if (lanes !== this.#lanes) [this.#cursor, this.#window.scrollTop] = [null, 0];
    [this.#chart, this.#lanes, this.#selected] = [chart, lanes, selected];
    this.#window.ariaLabel = `Gantt chart. ${lanes.hint}`;
    this.#describe();
    this.#layOut();
  }

  zoom(factor) {
    if (!this.#scale) return;
    const firstSeen = this.#scale.cycleAt(this.#window.scrollLeft);
    const wanted = Math.min(WIDEST, this.#scale.cell * factor);
    this.#cell = wanted > this.#scale.fitting ? wanted : null;
    this.#layOut();
    this.#window.scrollLeft = this.#scale.from(firstSeen - 1);
  }

  fit() {
    this.#cell = null;
    this.#layOut();
  }

  goToPresent() {
    if (this.#scale) this.#goTo(this.#chart.plan.cycle + 1, USUAL);
  }

  /** As near as lets all of its coats be seen. */
  goToPart(id) {
    const rows = this.#chart?.doors.get(id);
    if (!rows || !this.#scale) return;
    const [first] = rows;
    this.#goTo(first.first_cycle, Math.min(USUAL, (0.7 * this.#room()) / (rows.at(-1).cycle - first.first_cycle + 3)));
    this.#setCursor({
      lane: this.#chart.booths.findIndex(({ name }) => name === first.workstation),
      cycle: first.cycle,
    });
  }

  #goTo(cycle, cell) {
    this.#cell = cell > this.#scale.fitting ? cell : null;
    this.#layOut();
    this.#window.scrollLeft = this.#scale.from(cycle - 3);
  }

  #room = () => Math.max(1, this.#window.clientWidth - this.#lanes.namesWidth - 2);
  #laneAt = (place) => this.#lanes.of(this.#chart)[place?.lane];
  #pickAt = (place) => (this.#laneAt(place) && this.#lanes.pick(this.#laneAt(place), place.cycle)) ?? null;

  #layOut() {
    if (!this.#chart) return;
    const [chart, lanes] = [this.#chart, this.#lanes];
    const extent = { first: chart.first, last: lanes.lastCycle(chart), breaks: chart.timeline.breaks };
    this.#scale = new Scale(extent, this.#room(), this.#cell);
    if (this.#scale.cell > WIDEST) this.#scale = new Scale(extent, this.#room(), WIDEST);
    this.#extent.style.width = `${Math.max(lanes.namesWidth + this.#scale.width, this.#window.clientWidth)}px`;
    this.#extent.style.height = `${AXIS + lanes.of(chart).length * lanes.height}px`;
    this.paint();
  }

  paint() {
    const { scrollLeft: x, scrollTop: y, clientWidth: width, clientHeight: height } = this.#window;
    const cursor = this.#laneAt(this.#cursor) ? this.#cursor : null;
    const view = { x, y, width, height, cursor, scale: this.#scale, selected: this.#selected };
    if (width && this.#scale) paint(this.#canvas, this.#chart, this.#lanes, view);
  }

  #point({ offsetX, offsetY }) {
    const x = offsetX + this.#window.scrollLeft - this.#lanes.namesWidth;
    const lane = Math.floor((offsetY + this.#window.scrollTop - AXIS) / this.#lanes.height);
    const isOnName = offsetX <= this.#lanes.namesWidth;
    const [gap, cycle] = [!isOnName && this.#scale.gapAt(x), this.#scale.cycleAt(Math.max(0, x))];
    const isInside = offsetY > AXIS && cycle <= this.#lanes.lastCycle(this.#chart);
    const place = gap ? { gap } : isInside && !(isOnName && this.#lanes === BY_BOOTH) ? { lane, cycle } : null;
    this.#canvas.classList.toggle("over-part", Boolean(this.#pickAt(place)));
    this.#setCursor(place);
  }

  #moveCursor(key) {
    const [chart, lanes, view, scale] = [this.#chart, this.#lanes, this.#window, this.#scale];
    const isPlaced = Boolean(this.#laneAt(this.#cursor));
    const from = isPlaced ? this.#cursor : { lane: 0, cycle: chart.plan.cycle + 1 };
    const [begins, ends] = lanes.extentAt(this.#laneAt(from), from.cycle);
    const moves = {
      ArrowLeft: { cycle: begins - 1 },
      ArrowRight: { cycle: ends + 1 },
      ArrowUp: { lane: from.lane - 1 },
      ArrowDown: { lane: from.lane + 1 },
      Home: { cycle: 0 },
      End: { cycle: Infinity },
    };
    if (!moves[key]) return false;
    const wanted = { ...from, ...(isPlaced ? moves[key] : {}) };
    const lane = within(wanted.lane, 0, lanes.of(chart).length - 1);
    const cycle = within(wanted.cycle, chart.first, lanes.lastCycle(chart));
    view.scrollLeft = within(view.scrollLeft, scale.until(cycle) - this.#room(), scale.from(cycle - 1));
    view.scrollTop = within(view.scrollTop, AXIS + (lane + 1) * lanes.height - view.clientHeight, lane * lanes.height);
    this.#setCursor({ lane, cycle });
    return true;
  }

  #setCursor(place) {
    if (JSON.stringify(place) === JSON.stringify(this.#cursor)) return;
    this.#cursor = place;
    this.#describe();
    this.paint();
  }

  #describe() {
    const [{ gap, cycle } = {}, lane] = [this.#cursor ?? undefined, this.#laneAt(this.#cursor)];
    const words = gap ? breakWords(gap) : lane ? this.#lanes.words(lane, cycle, this.#when(cycle)) : this.#lanes.hint;
    if (this.#caption.textContent !== words) this.#caption.textContent = words;
  }

  #when(cycle) {
    const { timeline } = this.#chart;
    if (!timeline.hasClock) return `cycle ${cycle}`;
    return timeline.startOf(cycle) ? timeOf(timeline.startOf(cycle)) : "earlier";
  }
}

const breakWords = ({ begins, ends }) =>
  `Nobody works from ${timeOf(begins)} until ${timeOf(ends)}. Paint dries for those ${span((ends - begins) / 1000)}.`;

const within = (value, least, most) => Math.max(least, Math.min(most, value));
