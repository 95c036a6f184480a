// Turns places into pixels and back. Every cycle is as wide as the next, and each break gets a narrow gap.

import { countUpTo } from "./timeline.js";

const [NIGHT, BREAK] = [22, 8]; // pixels
const MOST_FOR_BREAKS = 0.2; // of the window

export class Scale {
  /** `cell` is a cycle's width, or null to fit the cycles from `first` to `last` into `room` pixels. */
  constructor({ first, last, breaks }, room, cell) {
    const shown = breaks.filter(({ place }) => place < last);
    const wanted = shown.reduce((sum, { isNight }) => sum + (isNight ? NIGHT : BREAK), 0);
    const share = Math.min(1, (MOST_FOR_BREAKS * room) / (wanted || 1));
    this.first = first;
    this.fitting = (room - wanted * share) / (last - first + 1);
    this.cell = cell ?? this.fitting;
    let before = 0;
    this.gaps = shown.map((pause) => {
      const width = (pause.isNight ? NIGHT : BREAK) * (cell === null ? share : Math.max(share, Math.min(1, cell / 8)));
      const x = (pause.place - first + 1) * this.cell + before;
      before += width;
      return { ...pause, x, width };
    });
    this.width = (last - first + 1) * this.cell + before;
  }

  /** Where what begins at this place is drawn: after the gap, if there is one. */
  from(place) {
    const gap = this.gaps[countUpTo(this.gaps, "place", place) - 1];
    return gap ? gap.x + gap.width + (place - gap.place) * this.cell : (place - this.first + 1) * this.cell;
  }

  /** Where what ends at this place is drawn: before the gap. */
  until(place) {
    const gap = this.gaps[countUpTo(this.gaps, "place", place) - 1];
    return gap?.place === place ? gap.x : this.from(place);
  }

  gapAt(x) {
    const gap = this.gaps[countUpTo(this.gaps, "x", x) - 1];
    return gap && x < gap.x + gap.width ? gap : null;
  }

  cycleAt(x) {
    const gap = this.gaps[countUpTo(this.gaps, "x", x) - 1];
    if (!gap) return this.first + Math.floor(x / this.cell);
    return gap.place + 1 + Math.max(0, Math.floor((x - gap.x - gap.width) / this.cell));
  }
}
