import { get } from "../api.js";
import { recall, remember } from "../device.js";
import { explainPart } from "../dialogs/part.js";
import { button, h, update } from "../dom.js";
import { planDownloads } from "../downloads.js";
import { operationTag } from "../operations.js";
import { BY_BOOTH } from "../plan/by_booth.js";
import { BY_ORDER } from "../plan/by_order.js";
import { Chart } from "../plan/chart.js";
import { Gantt } from "../plan/gantt.js";
import { selectionPanel } from "../plan/selection.js";
import { may } from "../role.js";
import { following, status, workstationNames } from "../status.js";
import { hasClock, timeOf } from "../times.js";
import { counted, number } from "../words.js";

const lanesChosen = () => (recall("lanes", "booths") === "orders" ? BY_ORDER : BY_BOOTH);

/** `wanted` is a part to go to. */
export function planView(root, wanted, left) {
  const gantt = new Gantt(pick, left);
  const [headline, legend] = [h("p.note", "Loading the plan…"), h("p.legend")];
  const [choice, panel] = [h("div.switch", { role: "group", "aria-label": "Lanes" }), h("div.selection")];
  const advice = may("batches") && " Add a part list to see the chart.";
  const empty = h("div", { hidden: true }, h("p.empty", "No door is planned.", advice));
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
  const heading = h("div.heading", h("div.row.spread", h("div.row", h("h1", "Plan"), choice), controls), headline);
  root.append(h("section.card.plan", heading, empty, gantt.element, panel, h("div", legend)));
  let [chart, selected] = [null, wanted ? { part: wanted } : null];
  let lanes = wanted ? BY_BOOTH : lanesChosen();

  /** A door with nothing more to show, or one that is picked again, is opened. */
  function pick(picked) {
    const coats = picked?.part && chart.coatsOf(picked.part);
    const isPlain = coats && coats[0].row.coats === 1 && !coats[0].dry;
    if (coats && (isPlain || picked.part === selected?.part)) explainPart(picked.part);
    else select(picked);
  }

  function select(picked) {
    selected = picked;
    draw();
  }

  function chooseLanes(name, chosen) {
    lanes = chosen;
    remember("lanes", name); // which draws
  }

  function draw() {
    const { plan } = chart;
    if (!(chart.doors.has(selected?.part) || chart.orders.some(({ name }) => name === selected?.order)))
      selected = null;
    const option = (words, name, own) =>
      button(words, () => chooseLanes(name, own), { class: "small", "aria-pressed": String(lanes === own) });
    update(choice, option("By booth", "booths", BY_BOOTH), option("By order", "orders", BY_ORDER));
    update(headline, summary(chart));
    empty.hidden = plan.assignments.length > 0;
    gantt.element.hidden = legend.parentNode.hidden = !empty.hidden;
    update(panel, selected && selectionPanel(chart, selected, select));
    update(legend, key(chart, lanes));
    gantt.show(chart, lanes, selected);
  }

  function show([plan, clock]) {
    const isFirst = chart === null;
    if (plan !== chart?.plan) chart = new Chart(plan, clock, workstationNames());
    draw();
    if (wanted && isFirst) gantt.goToPart(wanted);
  }

  return following(() => Promise.all([get("plan"), get("timeline")]), show, left);
}

function summary({ plan, doors }) {
  const coats = plan.assignments.length;
  const work =
    coats > doors.size ? `${counted(coats, "coat")} on ${counted(doors.size, "door")}` : counted(coats, "door");
  const extent = hasClock() ? work : `${work} in ${counted(plan.makespan, "cycle")}`;
  return [
    coats > 0 && `${extent}, with ${counted(plan.changeovers, "changeover")}. `,
    plan.finish && `Painting ends ${timeOf(plan.finish)}. `,
    `${status.line.proof} `,
    plan.settled && plan.unplanned.length > 0 && `${number(plan.unplanned.length)} unplanned.`,
  ];
}

function key({ operations, timeline }, lanes) {
  const marks = [
    ...(lanes === BY_BOOTH
      ? [
          ["urgent", "rush"],
          ["loaded", "loaded"],
          ["hatched.warn", "changeover"],
          ["hatched.bad", "stop"],
        ]
      : [
          ["due", "due"],
          ["slack", "slack"],
        ]),
    ["painted", "painted"],
    timeline.hasDrying && ["wet", "drying"],
    timeline.breaks.some(({ isNight }) => isNight) && ["night", "night"],
    timeline.breaks.some(({ isNight }) => !isNight) && ["break", "break"],
    ["opening", "gate opens"],
    ["present", "now"],
  ];
  return [
    operations.map(operationTag),
    marks.filter(Boolean).map(([name, words]) => h("span.operation", h(`span.mark.${name}`), words)),
  ];
}
