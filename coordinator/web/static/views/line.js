import { watchEarlyGate } from "../advice.js";
import { askStop, breakOrMend, stopAndStart } from "../dialogs/equipment.js";
import { explainPart, partButton } from "../dialogs/part.js";
import { button, card, h, meter, table, unseen, update } from "../dom.js";
import {
  changesBefore,
  changeWords,
  coatWords,
  lookOf,
  operationName,
  operationTag,
  swatchStyle,
} from "../operations.js";
import { expected, outlookOf, searchAddress } from "../orders.js";
import { may } from "../role.js";
import { status } from "../status.js";
import { hasClock, hourOf, lengthOf, timeOf, timeOrCycle } from "../times.js";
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
  const { parts, cycle, coats, coats_painted: painted, rack } = line;
  const [toGate, toGo] = [line.gate_due - cycle, line.makespan - cycle];
  const hours = line.cycle_seconds && `${span(toGo * line.cycle_seconds)} of work`;
  const figure = (name, value, note) => h("div", h("dt", name), h("dd.value", value), h("dd.note", note));
  const [gate, gateNote] = hasClock()
    ? [line.gate_at && timeOf(line.gate_at), toGate > 0 && `after ${lengthOf(toGate)} of work`]
    : [`In ${lengthOf(toGate)}`, `before cycle ${Math.max(line.gate_due, cycle) + 1}`];
  return h(
    "section.card.stack.outlook",
    { "aria-label": "Outlook" },
    h(
      "dl.figures",
      figure("Next gate", toGate > 0 ? gate : "Due now", gateNote),
      toGo > 0
        ? figure("Painting ends", capital(timeOrCycle(line.finish, line.makespan)), hours)
        : figure("Painting ends", "–", "nothing to paint"),
    ),
    coats > 0 &&
      h(
        "div",
        meter(painted, coats),
        h(
          "p.note",
          dotted(
            `${number(painted)} of ${number(coats)} ${rack ? "coats " : ""}painted`,
            `${number(parts.loaded)} loaded`,
            line.urgent && `${number(line.urgent)} rush`,
          ),
        ),
      ),
    rack &&
      h(
        "a.note",
        { href: "#/rack" },
        rack.places === null
          ? `${number(rack.taken)} on the rack`
          : `Rack: ${number(rack.taken)} of ${counted(rack.places, "place")} taken`,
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
      meter(order.coats_painted, order.coats, isAmiss ? tone : "info"),
      isAmiss
        ? h(`span.tag.${tone}`, order.verdict === "tight" ? `! ${expected(order)}` : words)
        : h("span.note", expected(order)),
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
    unseen("Queue"),
    h(
      "div",
      { "aria-hidden": "true" },
      strip((cycle) => (hasClock() ? hourAbove(line, cycle) : cycle % 1000)),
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
        ["underlined: loaded", "▲ rush", "⇄ changeover", "✕ stop", "┆ gate"].map((words) => h("span", words)),
      ),
    ],
  );
}

/** A time is wider than a cycle, so only every other one has it. */
function hourAbove({ starts, cycle: ended }, cycle) {
  const start = starts[cycle - ended - 1];
  return start && (cycle - ended) % 2 === 1 && h("span.hour", hourOf(start));
}

/** An announced stop may lie beyond the cycles that are shown. */
function doing(booth) {
  const [row, announced] = [partNow(booth) ?? booth.reported, booth.stops.find((stop) => !isBegun(stop))];
  const words = announced && `Stop of ${booth.name} ${stopWords(announced)}`;
  return h(
    "div.at-work",
    row && partButton(row.part),
    announced &&
      (may("station/down")
        ? button("◷", () => askStop(booth), { class: "link announced", title: words, "aria-label": words })
        : h("span.announced", { role: "img", title: words, "aria-label": words }, "◷")),
  );
}

/** A coat of several cycles has one button, in its first, and a bar through the others. */
function chip(booth, cycle) {
  const row = [...booth.painted, ...booth.queue].find((other) => other.first_cycle <= cycle && cycle <= other.cycle);
  const stop = booth.stops.find((other) => covers(other, cycle));
  const named = (words) => ({ title: words, "aria-label": words });
  if (row) return coatChip(booth, row, cycle);
  if (stop) return h("span.chip.hatched.bad", { role: "img", ...named(`Stopped ${stopWords(stop)}`) }, "✕");
  const change = booth.changes.find((other) => other.cycles.includes(cycle));
  return change && h("span.chip.hatched.warn", { role: "img", ...named(changeWords(change)) }, "⇄");
}

function coatChip(booth, row, cycle) {
  const [style, onclick] = [swatchStyle(row.operation), () => explainPart(row.part)];
  const when = row.ends_at ? `to end ${timeOf(row.ends_at)}` : `for cycle ${row.cycle}`;
  const facts = [row.part, operationName(row.operation), coatWords(row), `${row.state} ${when}`, row.urgent && "rush"];
  const [title, { mark }] = [facts.filter(Boolean).join(", "), lookOf(row.operation)];
  const classes = ["chip", "coat", row.state, cycle < row.cycle && "goes-on"];
  if (cycle > Math.max(row.first_cycle, status.line.cycle + 1))
    return h("span", { class: [...classes, "went-on"].filter(Boolean).join(" "), style, title, onclick });
  const isChanged = changesBefore(booth.queue, booth.changes).get(row)?.cycles.length === 0;
  classes.push(row.urgent && "urgent", isChanged && "changed");
  // Somebody who speaks to the screen names a button by what it shows.
  return button(mark, onclick, {
    class: classes.filter(Boolean).join(" "),
    style,
    title,
    "aria-label": `${mark}: ${title}`,
  });
}

function magazine({ tools }) {
  const item = (tool) => {
    const use = tool.in_use.length ? `In use at ${tool.in_use.join(", ")}` : "Free";
    const working = `${tool.copies} of ${Math.max(tool.copies, tool.stocked)} working`;
    const facts = dotted(use, tool.stocked > 1 && working, tool.needed_by && `for ${counted(tool.needed_by, "door")}`);
    return h(
      "li",
      h("div", h("strong", tool.name), h("p.note", tool.copies ? facts : h("span.tag.bad", "✕ No working copy"))),
      h("div.row", breakOrMend(tool)),
    );
  };
  return card("Tools", h("ul.tools", tools.map(item)));
}
