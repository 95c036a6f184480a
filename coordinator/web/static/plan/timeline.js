// Where the cycles lie on the clock, and when paint is dry.
//
// A *place* is a point on the chart's axis, counted in cycles: cycle 7 runs from place 6 to place 7. A break takes no
// cycles, so it lies at one place. Times are milliseconds since 1970, and null where they are not known.

const NIGHT_MS = 4 * 3600_000; // a break this long is shown as a night

export class Timeline {
  #runs;
  #cycleMs;
  #minutes;
  #wet;
  #present;

  constructor(plan, { last, runs, wet }) {
    this.last = last;
    this.#present = plan.cycle;
    this.#cycleMs = 1000 * plan.cycle_seconds;
    this.#minutes = new Map(Object.entries(plan.drying));
    this.#wet = new Map(Object.entries(wet));
    this.#runs = runs.map(({ first, begins }) => ({ place: first - 1, time: Date.parse(begins) }));
    this.hasClock = runs.length > 0;
    this.hasDrying = this.#minutes.size > 0;
    this.breaks = this.#runs.slice(1).map(({ place, time }) => {
      const begins = this.endOf(place);
      return { place, begins, ends: time, isNight: time - begins >= NIGHT_MS };
    });
  }

  startOf(cycle) {
    const run = this.#runs[countUpTo(this.#runs, "place", cycle - 1) - 1];
    return run ? run.time + (cycle - 1 - run.place) * this.#cycleMs : null;
  }

  endOf(cycle) {
    const start = this.startOf(cycle);
    return start && start + this.#cycleMs;
  }

  /** The drying after a coat, as { place, time, seconds }. Null if it takes none, or is over and no longer known. */
  dryAfter(row, isLatestPainted) {
    const seconds = 60 * (this.#minutes.get(row.operation) ?? 0);
    const wet = isLatestPainted && this.#wet.get(row.part);
    if (!seconds) return null;
    if (wet) return { place: wet.cycle, time: wet.dry_at && Date.parse(wet.dry_at), seconds };
    if (row.cycle <= this.#present) return null;
    if (!this.hasClock) return { place: row.cycle + Math.ceil((1000 * seconds) / this.#cycleMs), time: null, seconds };
    const time = this.endOf(row.cycle) + 1000 * seconds;
    return { place: this.#placeAt(time), time, seconds };
  }

  #placeAt(time) {
    const at = countUpTo(this.#runs, "time", time) - 1;
    const [run, following] = [this.#runs[at], this.#runs[at + 1]];
    return Math.min(run.place + (time - run.time) / this.#cycleMs, following?.place ?? Infinity);
  }
}

/** How many of the items, which are sorted by this field, have at most this value. */
export function countUpTo(items, field, value) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (items[middle][field] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}
