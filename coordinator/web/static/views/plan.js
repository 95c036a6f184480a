import { get } from "../api.js";
import { explainPart } from "../dialogs/part.js";
import { button, h, update } from "../dom.js";
import { operationTag } from "../operations.js";
import { Gantt } from "../plan/gantt.js";
import { isCurrent, status, workstationNames } from "../status.js";
import { counted, number } from "../words.js";

const RETRY_MS = 2000;

export function planView(root, _, left) {
  const gantt = new Gantt(explainPart, left);
  const [headline, legend] = [h("p.note", "Loading the plan…"), h("p.legend")];
  const empty = h("p.empty", { hidden: true }, "No part is planned. Add a part list to see the chart.");
  const wanted = h("input", { type: "search", placeholder: "Part id", "aria-label": "Part id", required: true });
  const find = (event) => {
    event.preventDefault();
    gantt.goToPart(wanted.value.trim());
    explainPart(wanted.value.trim());
  };
  const controls = h(
    "div.row",
    h("form.row", { onsubmit: find }, wanted, h("button", "Find")),
    button("−", () => gantt.zoom(1 / 1.6), { "aria-label": "Zoom out" }),
    button("+", () => gantt.zoom(1.6), { "aria-label": "Zoom in" }),
    button("Fit", () => gantt.fit()),
    button("Now", () => gantt.goToPresent()),
  );
  root.append(
    h(
      "section.card.plan",
      h("div.row.heading", h("div", h("h1", "Plan"), headline), controls),
      empty,
      gantt.element,
      legend,
    ),
  );

  let [version, loading] = [null, false];

  // One request at a time, however fast the agents write.
  async function draw() {
    if (loading || left.aborted || version === status.version || !isCurrent()) return;
    loading = true;
    const asked = status.version;
    const plan = await get("plan").catch(() => null);
    loading = false;
    if (plan) {
      version = asked;
      show(plan);
    }
    setTimeout(draw, plan ? 0 : RETRY_MS);
  }

  function show(plan) {
    const rows = plan.assignments;
    const unplanned = plan.unplanned.length ? ` ${number(plan.unplanned.length)} unplanned.` : "";
    const verdict = plan.makespan === status.line?.makespan ? `, ${status.line.verdict}` : "";
    update(
      headline,
      rows.length > 0 && `${counted(rows.length, "part")} in ${counted(plan.makespan, "cycle")}${verdict}.`,
      unplanned,
    );
    empty.hidden = rows.length > 0;
    gantt.element.hidden = legend.hidden = !empty.hidden;
    const marks = [
      ["urgent", "urgent"],
      ["loaded", "loaded"],
      ["painted", "painted"],
      ["gate", "gate opens"],
      ["present", "now"],
    ];
    update(
      legend,
      [...new Set(rows.map((row) => row.operation))].sort().map(operationTag),
      marks.map(([name, words]) => h("span.operation", h(`span.mark.${name}`), words)),
    );
    gantt.show(plan, workstationNames());
  }

  return draw;
}
