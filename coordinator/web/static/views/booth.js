// For a tablet at the booth, read from a few steps away.

import { stopAndStart } from "../dialogs/equipment.js";
import { askReject } from "../dialogs/part.js";
import { button, card, h, update } from "../dom.js";
import { changeWords, operationTag, stepsOf, urgentTag } from "../operations.js";
import { record } from "../report.js";
import { may } from "../role.js";
import { scanPanel } from "../scanner.js";
import { isCurrent, status } from "../status.js";
import { timeOf } from "../times.js";
import { capital, counted, dotted, listed, size } from "../words.js";
import { changeNow, isBegun, isGateDue, partNow, stateTag, stopWords } from "../workstations.js";

const LATER_SHOWN = 4;
// The scan that ends a cycle brings up the next door, which may carry the same barcode. None is painted this quickly.
const ECHO_MS = 5000;

export function boothView(root, name, left) {
  const find = () => status.line.workstations.find((other) => other.name === name);
  let last = null; // the latest scan that reported a door
  async function judge(code) {
    const isEcho = last?.code === code && Date.now() - last.time < ECHO_MS;
    const cycle = isEcho ? last.cycle : cycleShown(find());
    const verdict = await reportDone(code, name, cycle);
    if (!isEcho && verdict[0] !== "bad") last = { code, cycle, time: Date.now() };
    return verdict;
  }
  const scans = may("part/done") ? scanPanel(judge, "Scan a door when it is painted.", left) : null;
  const painted = (row) => () => scans.carryOut(() => reportDone(row.part, name, row.cycle));
  const [top, body] = [h("div.stack"), h("div.stack")];
  const page = h("div.booth.stack", top, scans?.element, body);
  const missing = h(
    "div.card.empty",
    h("h1", `The shop has no workstation ${name}`),
    h("a", { href: "#/booths" }, "Choose a booth"),
  );
  return () => {
    const booth = find();
    if (root.firstChild !== (booth ? page : missing)) root.replaceChildren(booth ? page : missing);
    if (!booth) return;
    update(top, heading(booth, status.line));
    update(body, work(booth, painted));
  };
}

/** With the cycle that the painter is looking at, the line can tell a repeated scan from the next, like door. */
function cycleShown(booth) {
  const door = booth?.reported ?? booth?.queue.find((row) => row.state === "loaded");
  return door?.cycle ?? status.line.cycle + 1;
}

async function reportDone(part, station, cycle) {
  try {
    const { changed, text, warnings } = await record("part/done", { part, station, cycle });
    return [warnings.length ? "warn" : changed ? "good" : "info", `✓ ${text}`, warnings.map(capital).join(". ")];
  } catch (error) {
    if (!error.isBadInput) throw error;
    return ["bad", "✕ Stop", capital(error.message)];
  }
}

function heading(booth, line) {
  const toGate = line.gate_due - line.cycle;
  const gate =
    toGate > 0 ? `in ${counted(toGate, "cycle")}${line.gate_at ? `, ${timeOf(line.gate_at)}` : ""}` : "due now";
  const when = `Cycle ${line.cycle + 1} · gate ${gate}`;
  return h("div.row.heading", h("h1", booth.name), stateTag(booth), h("p", when), stopAndStart(booth));
}

function work(booth, painted) {
  const [now, changing] = [!isGateDue() && partNow(booth), changeNow(booth)];
  const ahead = booth.changes.filter((change) => change !== changing);
  const first = ahead.find((change) => change.part === now?.part && !change.cycles.length);
  const steps = stepsOf(
    booth.queue.slice(now ? 1 : 0),
    ahead,
    booth.stops.filter((stop) => !isBegun(stop)),
  );
  const at = steps.findIndex((step) => step.row);
  const [next, rest] = [steps[at]?.row, steps.slice(at + 1)];
  // The next stop is worth knowing of, however far off it is.
  const later = rest.filter((step, place) => place < LATER_SHOWN || step === steps.find(({ stop }) => stop));
  // A cycle in which nobody paints has no report of its own to end it.
  const mayReportNext = !now && next?.state === "loaded" && !isGateDue() && !stillPainting().length;
  return [
    h(
      "div.pair",
      h(
        "section.card.now",
        h("h2", "Now"),
        first && interlude({ change: first }),
        now ? part(now, painted) : changing ? changeover(changing) : pause(booth),
      ),
      h(
        "section.card.next",
        h("h2", dotted("Next", next && `cycle ${next.cycle}`, next?.ends_at && `by ${timeOf(next.ends_at)}`)),
        steps.slice(0, Math.max(at, 0)).map(interlude),
        next ? part(next, mayReportNext && painted) : h("p.nothing", "Nothing is planned"),
      ),
    ),
    later.length > 0 && card("Then", h("ol.later", later.map(laterStep))),
  ];
}

const stillPainting = () => status.line.workstations.filter(partNow).map((booth) => booth.name);
const interlude = ({ change, stop }) =>
  change ? h("p.change.warn", `⇄ ${changeWords(change)}`) : h("p.change.bad", `✕ Stop ${stopWords(stop)}`);

function pause(booth) {
  const told = (words, more) => h("div.pause", h("p.nothing", words), more && h("p.note", more));
  const stop = booth.stops.find(isBegun);
  if (stop) return told("Stopped", capital(stopWords(stop)));
  if (booth.reported)
    return told(`✓ ${booth.reported.part} is painted`, `Waiting for ${listed(stillPainting()) || "the cycle to end"}`);
  return told(isGateDue() || (booth.queue.length && !booth.loaded) ? "Waiting for the gate" : "Nothing in this cycle");
}

const changeover = ({ before, after, cycles }) =>
  h(
    "div.pause",
    h("p.id", "Changeover"),
    h("p.row", operationTag(before), "→", operationTag(after)),
    h("p.note", `Cycle ${cycles.indexOf(status.line.cycle + 1) + 1} of ${cycles.length}`),
  );

function part(row, painted) {
  const disabled = !isCurrent();
  return [
    h("p.id", row.part),
    h("p", dotted(row.order, row.label, size(row))),
    h("p.row", operationTag(row.operation), row.urgent && urgentTag()),
    row.tools.length > 0 && h("p.needs", "Tools: ", h("strong", row.tools.join(", "))),
    row.state === "planned" && h("p.note", "Not loaded yet, so it may change"),
    may("part/done") &&
      h(
        "div.row.foot",
        painted &&
          button("✓ Painted", painted(row), { class: "primary", "aria-label": `Painted: ${row.part}`, disabled }),
        button("Cannot paint it here", () => askReject(row), {
          class: "danger",
          "aria-label": `Cannot paint it here: ${row.part}`,
          disabled,
        }),
      ),
  ];
}

const laterStep = ({ row, ...step }) =>
  !row
    ? h("li", interlude(step))
    : h(
        "li",
        h("span.note", row.ends_at ? `By ${timeOf(row.ends_at)}` : `Cycle ${row.cycle}`),
        h("strong", row.part, " ", row.urgent && urgentTag()),
        operationTag(row.operation),
        h("span.note", dotted(size(row), ...row.tools)),
      );
