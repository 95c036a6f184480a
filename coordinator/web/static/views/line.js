import { breakOrMend, stopOrStart } from "../dialogs/equipment.js";
import { explainPart } from "../dialogs/part.js";
import { button, card, h, table, update } from "../dom.js";
import { lookOf, operationName, operationTag } from "../operations.js";
import { status } from "../status.js";
import { liveCard } from "../traffic/live.js";
import { capital, counted, number } from "../words.js";
import { boothAddress, partNow, stateTag } from "./workstation.js";

const CHIPS = 8;

export function lineView(root, _, left) {
  const [top, wide, tools, live] = [h("div.stack"), h("div.stack"), h("div.stack"), liveCard(left)];
  root.append(
    h("h1.unseen", "The line"),
    h("div.stack", top, h("div.columns", wide, h("div.side", live.element, tools))),
  );
  return () => {
    const { line } = status;
    update(top, figures(line), bottleneck(line));
    update(wide, workstations(line), line.settled && line.unplanned.length > 0 && unplanned(line));
    update(tools, magazine(line));
    live.draw();
  };
}

function figures(line) {
  const { parts, cycle } = line;
  const [toGate, isOver] = [line.gate_due - cycle, line.makespan <= cycle];
  const figure = (name, value, note) => h("div.card", h("dt", name), h("dd.value", value), h("dd.note", note));
  return h(
    "dl.figures",
    figure("Cycle", number(cycle + 1), `${counted(parts.painted + parts.unloaded, "part")} painted`),
    figure(
      "Next gate",
      toGate > 0 ? `in ${counted(toGate, "cycle")}` : "Due now",
      `before cycle ${Math.max(line.gate_due, cycle) + 1}`,
    ),
    figure("Waiting", number(parts.planned), `${number(parts.loaded)} loaded · ${number(line.urgent)} urgent`),
    figure(
      "Unplanned",
      number(parts.unplanned),
      !parts.unplanned ? "every part has a place" : line.settled ? "see the reasons below" : "not settled yet",
    ),
    isOver
      ? figure("Finish", "–", "nothing to paint")
      : figure(
          `Finish${hoursLeft(line)}`,
          `cycle ${number(line.makespan)}`,
          line.makespan === line.lower_bound ? `bound ${number(line.lower_bound)} · ${line.verdict}` : line.verdict,
        ),
  );
}

function hoursLeft({ cycle_seconds: seconds, makespan, cycle }) {
  const minutes = Math.ceil(((makespan - cycle) * seconds) / 60);
  return seconds ? `, in ${minutes >= 60 ? `${Math.floor(minutes / 60)} h ` : ""}${minutes % 60} min` : "";
}

function bottleneck({ parts, bottleneck: text }) {
  const isEmpty = !(parts.planned + parts.loaded + parts.unplanned);
  const [title, words] = isEmpty
    ? ["No work", "Drop a part list anywhere on this page, and the agents will plan it."]
    : ["Bottleneck", text];
  return h("p.card.bottleneck", h("strong", title), h("span", words));
}

function workstations(line) {
  const rows = line.workstations.map((booth) => [
    h("a.name", { href: boothAddress(booth.name) }, booth.name),
    stateTag(booth),
    queue(booth),
    [
      booth.last_cycle ?? "–",
      booth.limiting &&
        h("span.limiting", { title: "Part of the bottleneck", role: "img", "aria-label": "bottleneck" }, " ◆"),
    ],
    stopOrStart(booth),
  ]);
  const used = new Set(line.workstations.flatMap((booth) => booth.queue.slice(0, CHIPS).map((row) => row.operation)));
  const marks = ["solid: loaded", "dashed: planned", "▲ urgent", "◆ bottleneck"].join(" · ");
  return card(
    "Workstations",
    h("div.workstations", table(["Name", "State", "Queue", "Ends", h("span.unseen", "Action")], rows)),
    used.size > 0 && h("p.legend", [...used].sort().map(operationTag), h("span", marks)),
  );
}

function queue(booth) {
  const [shown, total] = [booth.queue.slice(0, CHIPS), booth.loaded + booth.planned];
  const chips = shown.map((row) => {
    const { colour, code } = lookOf(row.operation);
    const words = `${row.part}, ${operationName(row.operation)}, ${row.state} for cycle ${row.cycle}${row.urgent ? ", urgent" : ""}`;
    const classes = `chip operation-${colour} ${row.state}${row.urgent ? " urgent" : ""}`;
    return button(row === partNow(booth) ? row.part : code, () => explainPart(row.part), {
      class: row === partNow(booth) ? `${classes} now` : classes,
      title: words,
      "aria-label": words,
    });
  });
  return h(
    "div.queue",
    chips,
    h("span.note", total > shown.length ? `+${number(total - shown.length)}` : total ? "" : "empty"),
  );
}

function magazine({ tools }) {
  const items = tools.map((tool) => {
    const use = tool.in_use.length ? `In use at ${tool.in_use.join(", ")}` : "Free";
    const facts = `${tool.copies} of ${Math.max(tool.copies, tool.stocked)} working`;
    return h(
      "li",
      h(
        "div",
        h("strong", tool.name),
        h(
          "p.note",
          tool.copies
            ? `${use} · ${facts} · for ${counted(tool.needed_by, "part")}`
            : h("span.tag.bad", "✕ No working copy"),
        ),
      ),
      h("div.row", breakOrMend(tool)),
    );
  });
  return card("Tools", items.length ? h("ul.tools", items) : h("p.note", "This shop has no shared tools."));
}

function unplanned({ unplanned: rows, parts }) {
  const cells = rows.map((row) => [
    button(row.part, () => explainPart(row.part), { class: "link" }),
    capital(row.reason),
  ]);
  const more = parts.unplanned - rows.length;
  return card("Unplanned parts", table(["Part", "Why"], cells), more > 0 && h("p.note", `and ${number(more)} more`));
}
