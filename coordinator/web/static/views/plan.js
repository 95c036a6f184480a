import { get } from "../api.js";
import { explainPart } from "../dialogs/part.js";
import { button, h, update } from "../dom.js";
import { planDownloads } from "../downloads.js";
import { operationTag } from "../operations.js";
import { Gantt } from "../plan/gantt.js";
import { following, status, workstationNames } from "../status.js";
import { timeOf } from "../times.js";
import { counted, number } from "../words.js";

const MARKS = [
  ["urgent", "urgent"],
  ["loaded", "loaded"],
  ["painted", "painted"],
  ["hatched.warn", "changeover"],
  ["hatched.bad", "stop"],
  ["opening", "gate opens"],
  ["present", "now"],
];

/** `wanted` is a part to go to. */
export function planView(root, wanted, left) {
  const gantt = new Gantt(explainPart, left);
  const [headline, legend] = [h("p.note", "Loading the plan…"), h("p.legend")];
  const empty = h("div", { hidden: true }, h("p.empty", "No part is planned. Add a part list to see the chart."));
  const controls = h(
    "div.row",
    h(
      "div.row",
      { "data-repeats": true },
      button("−", () => gantt.zoom(1 / 1.6), { class: "small", "aria-label": "Zoom out" }),
      button("+", () => gantt.zoom(1.6), { class: "small", "aria-label": "Zoom in" }),
      button("Fit", () => gantt.fit(), { class: "small" }),
      button("Now", () => gantt.goToPresent(), { class: "small" }),
    ),
    planDownloads(),
  );
  const heading = h("div.heading", h("div.row.spread", h("h1", "Plan"), controls), headline);
  root.append(h("section.card.plan", heading, empty, gantt.element, h("div", legend)));
  let shown = null;

  function show(plan) {
    const rows = plan.assignments;
    const extent = `${counted(rows.length, "part")} in ${counted(plan.makespan, "cycle")}`;
    update(
      headline,
      rows.length > 0 && `${extent}, with ${counted(plan.changeovers, "changeover")}. `,
      plan.finish && `Finish: ${timeOf(plan.finish)}. `,
      `${status.line.proof} `,
      plan.settled && plan.unplanned.length > 0 && `${number(plan.unplanned.length)} unplanned.`,
    );
    if (plan === shown) return gantt.paint(); // the colours may have changed
    empty.hidden = rows.length > 0;
    gantt.element.hidden = legend.parentNode.hidden = !empty.hidden;
    update(
      legend,
      [...new Set(rows.map((row) => row.operation))].sort().map(operationTag),
      MARKS.map(([name, words]) => h("span.operation", h(`span.mark.${name}`), words)),
    );
    gantt.show(plan, workstationNames());
    if (wanted && !shown) gantt.goToPart(wanted);
    shown = plan;
  }

  return following(() => get("plan"), show, left);
}
