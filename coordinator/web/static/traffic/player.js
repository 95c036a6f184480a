// Steps through one negotiation, with the graph and the sequence diagram in unison.

import { button, h, update } from "../dom.js";
import { workstationNames } from "../status.js";
import { counted, number } from "../words.js";
import { Graph } from "./graph.js";
import { messageLegend } from "./kinds.js";
import { FLIGHT_MS } from "./live.js";
import { Sequence } from "./sequence.js";

const STEP_MS = 1000;
const PATHS_SHOWN = 50;
const NOTHING = { workstations: [], steps: [], paths: [], total: 0 };

/** `onStep` hears that a person has begun to step, and `left` that the view has closed. */
export function createPlayer(onStep, left) {
  const [graph, sequence] = [new Graph(), new Sequence(go, left)];
  const slider = h("input", { type: "range", min: 0, "aria-label": "Step", oninput: () => go(slider.valueAsNumber) });
  const [buttons, caption, paths, remark] = [
    h("div.row", { "data-repeats": true }),
    h("p.caption", { "aria-live": "polite" }),
    h("div.paths"),
    h("p.note"),
  ];
  let [replay, about, at, timer] = [NOTHING, {}, null, null]; // with `at` null, the whole negotiation is shown
  left.addEventListener("abort", () => clearInterval(timer));

  function go(index, { playing = false } = {}) {
    if (!replay.steps.length) return;
    onStep();
    at = Math.max(0, Math.min(replay.steps.length - 1, index));
    if (!playing || at === replay.steps.length - 1) stop();
    draw();
    graph.fly(replay.steps[at], FLIGHT_MS);
  }

  function stop() {
    clearInterval(timer);
    timer = null;
  }

  function playOrPause() {
    if (timer) return go(at);
    timer = setInterval(() => go(at + 1, { playing: true }), STEP_MS);
    go(at === null || at === replay.steps.length - 1 ? 0 : at + 1, { playing: true });
  }

  function draw() {
    const { steps } = replay;
    const [current, disabled] = [steps[at] ?? null, !steps.length];
    const names = [...new Set([...(about.isExample ? [] : workstationNames()), ...replay.workstations])];
    const past = at === null ? steps : steps.slice(0, at + 1);
    const pass = at === null ? past : past.slice(past.findLastIndex((step) => step.type === "reset") + 1);
    const path = current ? pathAt(current, pass) : replay.paths[0];
    const notes = about.isFiltered ? new Map() : gains(past, about.isExample);
    graph.show({
      names,
      steps: pass,
      current,
      path: path?.workstations,
      notes,
      ofThisLine: !about.isExample && at === null,
    });
    const involved = new Set(steps.flatMap((step) => [step.from, step.to]));
    sequence.show({
      names: names.filter((name) => involved.has(name)),
      steps,
      at,
      onPath: new Set(replay.paths.flatMap((one) => one.steps)),
    });
    Object.assign(slider, { max: Math.max(0, steps.length - 1), value: at ?? steps.length, disabled });
    update(
      buttons,
      button(timer ? "Pause replay" : "Play", playOrPause, { class: "primary", disabled }),
      button("Back", () => go((at ?? steps.length) - 1), { disabled }),
      button("Step", () => go((at ?? -1) + 1), { disabled }),
    );
    update(
      caption,
      current ? [h("strong", `${number(at + 1)} of ${number(steps.length)}. `), current.text] : about.summary,
    );
    update(
      remark,
      replay.total > steps.length
        ? `The first ${number(steps.length)} of ${number(replay.total)} steps. A filter reaches the others.`
        : disabled
          ? about.ifEmpty
          : "",
    );
    update(
      paths,
      replay.paths.length > 0 && [
        h("h3", `★ ${counted(replay.paths.length, "augmenting path")}`),
        replay.paths.slice(0, PATHS_SHOWN).map((one) => pathButton(one, one === path)),
      ],
    );
  }

  /** The path that this step lies on, or else the last one that its pass has touched. */
  function pathAt(current, pass) {
    const touched = new Set(pass.map((step) => step.at));
    return (
      replay.paths.find((one) => one.steps.includes(current.at)) ??
      replay.paths.findLast((one) => one.steps.some((step) => touched.has(step)))
    );
  }

  function pathButton(path, isShown) {
    return button(path.text, () => go(replay.steps.findLastIndex((step) => path.steps.includes(step.at))), {
      "aria-pressed": String(isShown),
    });
  }

  function load(fresh, facts) {
    if (facts.key !== about.key) {
      stop();
      [at, sequence.element.scrollTop] = [null, 0];
    }
    [replay, about] = [fresh ?? NOTHING, facts];
    if (at >= replay.steps.length) at = null;
    draw();
  }

  const element = h(
    "div.player",
    h(
      "section.card",
      h("h2", "Who talks to whom"),
      graph.element,
      messageLegend(),
      h("div.row.transport", buttons, slider),
      caption,
      paths,
    ),
    h("section.card", h("h2", "Step by step"), remark, sequence.element),
  );
  return { element, load, draw, graph };
}

/** What each workstation has gained or given so far. The example starts from nothing, so there it is what each holds. */
function gains(steps, byName) {
  const [counts, holders] = [new Map(), new Map()];
  const add = (name, count) => counts.set(name, (counts.get(name) ?? 0) + count);
  for (const step of steps.filter(({ type }) => type === "claim" || type === "acknowledgement")) {
    add(step.from, step.count);
    if (step.to !== null) add(step.to, -step.count);
    for (const part of step.parts) holders.set(part, step.from);
  }
  if (byName) return new Map([...holders].map(([part, name]) => [name, `holds ${part}`]));
  return new Map(
    [...counts]
      .filter(([, count]) => count)
      .map(([name, count]) => [name, (count > 0 ? "+" : "−") + number(Math.abs(count))]),
  );
}
