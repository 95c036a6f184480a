// The sequence diagram. Only the rows in view exist.

import { h, svg, update } from "../dom.js";
import { clipped } from "../words.js";
import { arrowhead, badge, isMessage } from "./kinds.js";

const [ROW, HEAD, WORDS, NARROWEST_LANE] = [28, 34, 300, 34]; // pixels
const LETTER = 7; // pixels that one takes, in a wide font

export class Sequence {
  #head = svg("svg.lanes", { height: HEAD });
  #body = svg("svg");
  element = h(
    "div.sequence",
    { tabindex: 0, role: "group", "aria-label": "Sequence diagram. The up and down keys step through it." },
    this.#head,
    this.#body,
  );
  #scene = { names: [], steps: [], at: null, onPath: new Set() };
  #onChoose;

  constructor(onChoose, left) {
    this.#onChoose = onChoose;
    this.element.onscroll = () => this.#draw();
    this.element.onkeydown = (event) => {
      const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
      if (!step) return;
      event.preventDefault();
      onChoose((this.#scene.at ?? -1) + step);
    };
    addEventListener("resize", () => this.#draw(), { signal: left });
  }

  /** `at` is the index of the current step, and `onPath` holds the `at` of each step to highlight. */
  show(scene) {
    const [view, hasMoved] = [this.element, scene.at !== null && scene.at !== this.#scene.at];
    this.#scene = scene;
    this.#body.setAttribute("height", scene.steps.length * ROW);
    if (hasMoved)
      view.scrollTop = Math.max(
        HEAD + (scene.at + 3) * ROW - view.clientHeight,
        Math.min(view.scrollTop, (scene.at - 1) * ROW),
      );
    this.#draw();
  }

  #draw() {
    const { names, steps } = this.#scene;
    const { scrollTop, clientWidth, clientHeight } = this.element;
    const lane = Math.max(
      NARROWEST_LANE,
      Math.min(110, Math.min(clientWidth - WORDS, 0.4 * clientWidth) / names.length),
    );
    const places = new Map(names.map((name, at) => [name, (at + 0.5) * lane]));
    const [lanesEnd, width] = [names.length * lane, Math.max(clientWidth, names.length * lane + WORDS)];
    for (const part of [this.#head, this.#body]) part.setAttribute("width", Math.floor(width));
    update(
      this.#head,
      names.map((name) =>
        svg("text", { x: places.get(name), y: HEAD / 2 }, svg("title", name), clipped(name, Math.floor(lane / 8.5))),
      ),
    );
    const first = Math.max(0, Math.floor(scrollTop / ROW) - 3);
    const seen = steps.slice(first, first + Math.ceil(clientHeight / ROW) + 6);
    update(
      this.#body,
      seen.map((step, offset) => this.#row(step, first + offset, places, lanesEnd, width)),
    );
  }

  #row(step, index, places, lanesEnd, width) {
    const { at, onPath } = this.#scene;
    const isOnPath = onPath.has(step.at);
    const classes = [
      index === at && "current",
      at !== null && index > at && "later",
      isOnPath && "on-path",
      step.type === "reset" && "pass",
    ];
    const spansAll = step.type === "reset" || step.type === "settled";
    const textFrom = spansAll ? 10 : lanesEnd + 8;
    return svg(
      ["g.step", ...classes.filter(Boolean)].join("."),
      { transform: `translate(0 ${index * ROW})`, onclick: () => this.#onChoose(index), "data-type": step.type },
      svg("title", step.text),
      svg("rect.band", { width, height: ROW }),
      !spansAll && [
        svg("path.lifelines", { d: [...places.values()].map((x) => `M${x} 0v${ROW}`).join("") }),
        figure(step, places),
      ],
      svg(
        spansAll ? "text.words.strong" : "text.words",
        { x: textFrom, y: ROW / 2 },
        clipped(`${isOnPath ? "★ " : ""}${step.text}`, Math.floor((width - textFrom) / LETTER)),
      ),
    );
  }
}

function figure(step, places) {
  const [from, to, y] = [places.get(step.from), places.get(step.to), ROW / 2];
  if (!isMessage(step)) return svg("rect.deed", { x: from - 5, y: y - 5, width: 10, height: 10, rx: 2 });
  return [
    svg(`path.wire.${step.type}`, { d: `M${from} ${y}H${to}` }),
    arrowhead(step.type, to, y, to > from ? 0 : Math.PI),
    badge(step.type, from, y),
  ];
}
