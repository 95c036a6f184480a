// The workstations in a ring, with the messages between them.

import { svg, update } from "../dom.js";
import { status } from "../status.js";
import { clipped } from "../words.js";
import { arrowhead, badge, isMessage } from "./kinds.js";

const [WIDTH, HEIGHT] = [420, 320];
const MOST_WIRES = 250;
const MOST_FLYING = 40;
const BENDS = { request: 24, release: 62, failure: 100, acknowledgement: 138 };
const stillness = matchMedia("(prefers-reduced-motion: reduce)");

export class Graph {
  #still = svg("g");
  #flying = svg("g");
  element = svg(
    "svg.graph",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": "Booths and their messages" },
    this.#still,
    this.#flying,
  );
  #places = new Map();
  #radius = 0;

  /** `path` is a chain of workstations to highlight, and `notes` maps a workstation to a few words under it. */
  show({ names, steps, current = null, path = [], notes = new Map(), ofThisLine = true }) {
    this.#radius = Math.max(6, Math.min(22, 220 / names.length));
    this.#places = new Map(names.map((name, at) => [name, onRing(at, names.length)]));
    const wires = new Map(
      steps.filter((step) => this.#joins(step)).map((step) => [JSON.stringify([step.type, step.from, step.to]), step]),
    );
    const stopped = ofThisLine ? status.line?.workstations.filter((booth) => booth.state !== "working") : [];
    update(
      this.#still,
      path.length > 1 && svg("polyline.augmenting", { points: path.map((name) => this.#places.get(name)).join(" ") }),
      [...wires.values()].slice(-MOST_WIRES).map((step) => this.#wire(step, step === current, wires.size <= 14)),
      names.map((name) => {
        const classes = [
          path.includes(name) && "on-path",
          current?.from === name && "acting",
          stopped?.some((booth) => booth.name === name) && "stopped",
        ];
        return this.#node(name, classes.filter(Boolean), notes.get(name));
      }),
    );
  }

  fly(step, milliseconds) {
    if (!this.#joins(step) || stillness.matches || this.#flying.childElementCount > MOST_FLYING) return;
    const [curve, sign] = [this.#curve(step), svg("g", badge(step.type, 0, 0))];
    const frames = [0, 0.2, 0.4, 0.6, 0.8, 1].map((share) => ({
      transform: `translate(${along(curve, share).join("px,")}px)`,
    }));
    this.#flying.append(sign);
    sign.animate(frames, { duration: milliseconds, easing: "ease-in-out" }).onfinish = () => sign.remove();
  }

  #joins = (step) =>
    isMessage(step) && step.from !== step.to && this.#places.has(step.from) && this.#places.has(step.to);

  /** Bent into the ring, each type by its own amount, so that a message and its answer do not overlap. */
  #curve({ type, from, to }) {
    const [[x0, y0], [x1, y1]] = [this.#places.get(from), this.#places.get(to)];
    const middle = [(x0 + x1) / 2, (y0 + y1) / 2];
    // Measured from just off the centre, so that a wire straight across has a side too.
    const side = (y1 - y0) * (WIDTH / 2 + 0.3 - middle[0]) - (x1 - x0) * (HEIGHT / 2 + 0.1 - middle[1]);
    const depth = BENDS[type] - (this.#places.size <= 5 ? 60 : 0); // a small ring has more room outside
    const bend = (Math.sign(side) * depth) / Math.hypot(x1 - x0, y1 - y0);
    const control = [middle[0] + (y1 - y0) * bend, middle[1] - (x1 - x0) * bend];
    const rim = ([x, y]) => {
      const share = (this.#radius + 2) / Math.hypot(control[0] - x, control[1] - y);
      return [x + (control[0] - x) * share, y + (control[1] - y) * share];
    };
    return [rim([x0, y0]), control, rim([x1, y1])];
  }

  #wire(step, isCurrent, isSigned) {
    const curve = this.#curve(step);
    const [start, control, end] = curve;
    return svg(
      isCurrent ? "g.message.current" : "g.message",
      svg(`path.wire.${step.type}`, { d: `M${start}Q${control} ${end}` }),
      arrowhead(step.type, ...end, Math.atan2(end[1] - control[1], end[0] - control[0])),
      (isSigned || isCurrent) && badge(step.type, ...along(curve, 0.5)),
    );
  }

  #node(name, classes, note) {
    const [[x, y], radius] = [this.#places.get(name), this.#radius];
    const outside = y < HEIGHT / 2 - 1 ? -radius - 9 : radius + 11;
    const words = classes.includes("stopped") ? "stopped" : note;
    return svg(
      ["g.node", ...classes].join("."),
      { transform: `translate(${x} ${y})` },
      svg("title", name),
      svg("circle", { r: radius }),
      radius > 6 && svg("text", { "font-size": Math.min(name.length > 3 ? 10 : 13, radius * 0.75) }, clipped(name, 6)),
      radius > 14 && words && svg("text.under", { y: outside }, clipped(words, 16)),
    );
  }
}

function onRing(at, count) {
  const angle = (2 * Math.PI * (at - 0.5)) / count - Math.PI / 2;
  return [WIDTH / 2 + (WIDTH / 2 - 42) * Math.cos(angle), HEIGHT / 2 + (HEIGHT / 2 - 38) * Math.sin(angle)];
}

function along([start, control, end], t) {
  return [0, 1].map((axis) => (1 - t) ** 2 * start[axis] + 2 * t * (1 - t) * control[axis] + t ** 2 * end[axis]);
}
