import { watchEarlyGate } from "../advice.js";
import { askStop, breakOrMend, stopAndStart } from "../dialogs/equipment.js";
import { explainPart, partButton } from "../dialogs/part.js";
import { button, card, h, meter, table, unseen, update } from "../dom.js";
import { changeWords, lookOf, operationName, operationTag, swatchStyle } from "../operations.js";
import { expected, outlookOf, searchAddress } from "../orders.js";
import { may } from "../role.js";
import { status } from "../status.js";
import { timeOf, timeOrCycle } from "../times.js";
import { capital, counted, dotted, number, span } from "../words.js";
import { boothAddress, covers, isBegun, partNow, stateTag, stopWords } from "../workstations.js";
import { attention } from "./attention.js";

const CYCLES_SHOWN = 16; // a narrow screen hides the last of them

export function lineView(root, _, left) {
  const earlyGate = watchEarlyGate(draw, left);
  function draw() {
    const { line } = status;
    const side = [figures(line), line.orders.length > 0 && orders(line), line.tools.length > 0 && magazine(line)];
    update(
      root,
      h("h1.unseen", "The line"),
      h("div.stack", attention(line, earlyGate()), h("div.columns", workstations(line), h("div.side", side))),
    );
  }
  return draw;
}

function figures(line) {
  const { parts, cycle } = line;
  const [toGate, toGo] = [line.gate_due - cycle, line.makespan - cycle];
  const painted = parts.painted + parts.unloaded;
  const all = painted + parts.loaded + parts.planned + parts.unplanned;
  const hours = line.cycle_seconds && `${span(toGo * line.cycle_seconds)} of work`;
  const figure = (name, value, note) => h("div", h("dt", name), h("dd.value", value), h("dd.note", note));
  const gate = `in ${counted(toGate, "cycle")}`;
  return h(
    "section.card.stack.outlook",
    { "aria-label": "Outlook" },
    h(
      "dl.figures",
      toGate > 0 && line.gate_at
        ? figure("Next gate", timeOf(line.gate_at), gate)
        : figure(
            "Next gate",
            toGate > 0 ? capital(gate) : "Due now",
            `before cycle ${Math.max(line.gate_due, cycle) + 1}`,
          ),
      toGo > 0
        ? figure(
            "Finish",
            capital(timeOrCycle(line.finish, line.makespan)),
            line.finish ? `cycle ${number(line.makespan)}` : hours,
          )
        : figure("Finish", "–", "nothing to paint"),
    ),
    all > 0 &&
      h(
        "div",
        meter(painted, all),
        h(
          "p.note",
          dotted(
            `${number(painted)} of ${number(all)} painted`,
            `${number(parts.loaded)} loaded`,
            line.urgent && `${number(line.urgent)} urgent`,
          ),
        ),
      ),
    parts.planned > 0 &&
      line.settled &&
      h("details.note", h("summary", "Why not sooner?"), h("p", `${line.bottleneck}.`), h("p", line.proof)),
  );
}

function orders({ orders: first, open_orders: open }) {
  const item = (order) => {
    const [tone, words] = outlookOf(order);
    const isAmiss = tone === "bad" || tone === "warn";
    return h(
      "li",
      h("a.name", { href: searchAddress(order.order) }, order.order),
      meter(order.painted, order.parts, isAmiss ? tone : "info"),
      isAmiss ? h(`span.tag.${tone}`, words) : h("span.note", expected(order)),
    );
  };
  const all = h("a.note", { href: "#/orders" }, open > first.length ? `All ${number(open)}` : "Details");
  return h("section.card", h("div.row.spread", h("h2", "Orders"), all), h("ul.coming", first.map(item)));
}

function workstations(line) {
  const cycles = Array.from({ length: CYCLES_SHOWN }, (_, at) => line.cycle + 1 + at);
  const afterGate = (cycle) => cycle > line.gate_due && (cycle - line.gate_due - 1) % line.gate_every === 0;
  const strip = (slot) =>
    h(
      "div.queue",
      cycles.map((cycle) => h(afterGate(cycle) ? "span.slot.after-gate" : "span.slot", slot(cycle))),
    );
  const rows = line.workstations.map((booth) => [
    h("a.name", { href: boothAddress(booth.name) }, booth.name),
    stateTag(booth),
    doing(booth),
    strip((cycle) => chip(booth, cycle)),
    h("div.row", stopAndStart(booth)),
  ]);
  const used = new Set(line.workstations.flatMap((booth) => booth.queue.map((row) => row.operation)));
  const scale = [
    unseen("Queue by cycle"),
    h(
      "div",
      { "aria-hidden": "true" },
      strip((cycle) => cycle % 1000),
    ),
  ];
  return h(
    "section.card",
    { "aria-label": "Booths" },
    h("div.workstations", table(["Booth", "State", "Now", scale, unseen("Actions")], rows)),
    used.size > 0 && [
      h("p.legend", [...used].sort().map(operationTag)),
      h(
        "p.legend",
        ["underlined: loaded", "▲ urgent", "⇄ changeover", "✕ stop", "┆ gate"].map((words) => h("span", words)),
      ),
    ],
  );
}

/** An announced stop may lie beyond the cycles that are shown. */
function doing(booth) {
  const [row, announced] = [booth.reported ?? partNow(booth), booth.stops.find((stop) => !isBegun(stop))];
  const words = announced && `Stop of ${booth.name} ${stopWords(announced)}`;
  return h(
    "div.doing",
    row && partButton(row.part),
    announced &&
      (may("station/down")
        ? button("◷", () => askStop(booth), { class: "link announced", title: words, "aria-label": words })
        : h("span.announced", { role: "img", title: words, "aria-label": words }, "◷")),
  );
}

function chip(booth, cycle) {
  const row = [booth.reported, ...booth.queue].find((other) => other?.cycle === cycle);
  const change = booth.changes.find((other) => (row ? other.part === row.part : other.cycles.includes(cycle)));
  const stop = booth.stops.find((other) => covers(other, cycle));
  const named = (words) => ({ title: words, "aria-label": words });
  if (row) {
    const words = `${row.part}, ${operationName(row.operation)}, ${row.state} for cycle ${cycle}${row.urgent ? ", urgent" : ""}`;
    const classes = ["chip", row.state, row.urgent && "urgent", change?.cycles.length === 0 && "changed"];
    return button(lookOf(row.operation).mark, () => explainPart(row.part), {
      class: classes.filter(Boolean).join(" "),
      style: swatchStyle(row.operation),
      ...named(words),
    });
  }
  if (stop) return h("span.chip.hatched.bad", { role: "img", ...named(`Stopped ${stopWords(stop)}`) }, "✕");
  return change && h("span.chip.hatched.warn", { role: "img", ...named(changeWords(change)) }, "⇄");
}

function magazine({ tools }) {
  const item = (tool) => {
    const use = tool.in_use.length ? `In use at ${tool.in_use.join(", ")}` : "Free";
    const working = `${tool.copies} of ${Math.max(tool.copies, tool.stocked)} working`;
    const facts = dotted(use, tool.stocked > 1 && working, tool.needed_by && `for ${counted(tool.needed_by, "part")}`);
    return h(
      "li",
      h("div", h("strong", tool.name), h("p.note", tool.copies ? facts : h("span.tag.bad", "✕ No working copy"))),
      h("div.row", breakOrMend(tool)),
    );
  };
  return card("Tools", h("ul.tools", tools.map(item)));
}
