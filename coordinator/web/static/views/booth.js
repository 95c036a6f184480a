// For a tablet at the booth, read from a few steps away. A booth goes through its queue at its own pace.

import { recall, remember } from "../device.js";
import { askFirst } from "../dialogs/dialog.js";
import { stopAndStart } from "../dialogs/equipment.js";
import { askHoldDoor } from "../dialogs/hold.js";
import { askReject } from "../dialogs/part.js";
import { askRepaint } from "../dialogs/repaint.js";
import { button, card, h, update } from "../dom.js";
import { notices } from "../notices.js";
import { changeWords, coatWords, operationTag, stepsOf, urgentTag } from "../operations.js";
import { pending } from "../outbox.js";
import { isWaiting } from "../outbox_banners.js";
import { act } from "../report.js";
import { may } from "../role.js";
import { scanPanel } from "../scanner.js";
import { isCurrent, status } from "../status.js";
import { hasClock, lengthOf, timeOf } from "../times.js";
import { capital, counted, dotted, size } from "../words.js";
import { isBegun, isGateDue, mayBegin, stateTag, stopWords } from "../workstations.js";

const LATER_SHOWN = 4;
// A report brings up the next door, under the same finger and perhaps with the same barcode. None is painted this quickly.
const [DOUBLE_TAP_MS, ECHO_MS] = [1500, 5000];

export function boothView(root, name, left) {
  const place = `booth ${name}`;
  const find = () => status.line.workstations.find((other) => other.name === name);
  const unanswered = () => pending().filter((item) => item.place === place);
  const unreported = (booth) =>
    (booth?.queue ?? []).filter((row) => !unanswered().some(({ door }) => door === doorKey(row)));
  let [lastScan, isResting] = [null, false];

  function reportOf(part, row, more) {
    const body = { part, station: name, changed_over: Boolean(row) && isChangedFor(find(), row), ...more };
    return { path: "part/done", body, words: part, door: row && doorKey(row) };
  }

  /** With the cycle of the door that the painter is looking at, the line can tell a repeat from the next, like door. */
  function scanned(code) {
    if (lastScan?.code === code && Date.now() - lastScan.time < ECHO_MS)
      return reportOf(code, null, {
        cycle: lastScan.cycle,
        scanned: true,
        changed_over: isChangedFor(find(), unreported(find())[0]),
      });
    const row = unreported(find()).find(({ state }) => state === "loaded");
    // Behind scans that wait, which door is next is a guess. Only a barcode that like doors share needs it.
    const isGuess = unanswered().length > 0 && row?.barcode !== code;
    lastScan = { code, cycle: isGuess ? null : (row?.cycle ?? status.line.cycle + 1), time: Date.now() };
    return reportOf(code, row, { cycle: lastScan.cycle, scanned: true });
  }

  function rest() {
    isResting = true;
    setTimeout(() => {
      isResting = false;
      draw();
    }, DOUBLE_TAP_MS);
  }

  const scans = may("part/done") ? scanPanel(place, scanned, "Scan a door when it is painted.", left) : null;
  const mainButton = (words, label, action) =>
    scans &&
    button(
      words,
      () => {
        rest();
        action();
      },
      { class: "primary", "aria-label": label, disabled: isResting },
    );
  const buttons = {
    painted: (row) =>
      mainButton("✓ Painted", `Painted: ${row.part}`, () =>
        scans.report(reportOf(row.part, row, { cycle: row.cycle, coat: row.coat })),
      ),
    changed: (change) => mainButton("✓ Changeover done", null, () => markChanged(change)),
  };
  const [top, now, body] = [h("div.stack"), h("div.pair"), h("div.stack")];
  const page = h("div.booth.stack", top, scans?.element, now, body);
  const missing = h(
    "div.card.empty",
    h("h1", `The shop has no booth ${name}`),
    h("a", { href: "#/booths" }, "Choose a booth"),
  );

  function draw() {
    const booth = find();
    if (root.firstChild !== (booth ? page : missing)) root.replaceChildren(booth ? page : missing);
    if (!booth) return;
    const queue = isWaiting() ? unreported(booth) : booth.queue;
    const isBusy = unanswered().length > 0;
    const { present, next, later } = work(booth, queue, buttons);
    update(top, heading(booth, status.line), notices(name));
    update(now, present, next);
    update(body, !isBusy && lastPainted(booth, scans), later);
  }
  return draw;
}

const doorKey = ({ part, cycle }) => `${cycle} ${part}`;

// The painter's word that a changeover is done is kept here, and goes to the line with the report of the next door.
const changeKey = ({ workstation, before, after, part, cycles }) =>
  JSON.stringify([status.name, workstation, before, after, part, cycles.at(-1)]);
const isChanged = (change) => recall("changed", []).includes(changeKey(change));
const markChanged = (change) => remember("changed", [...recall("changed", []), changeKey(change)].slice(-20));
const isChangedFor = (booth, row) =>
  Boolean(booth?.changes.some((change) => change.part === row?.part && isChanged(change)));

function heading(booth, line) {
  const toGate = line.gate_due - line.cycle;
  const gate = toGate <= 0 ? "due now" : line.gate_at ? `at ${timeOf(line.gate_at)}` : `in ${counted(toGate, "cycle")}`;
  const when = hasClock() ? `Gate ${gate}` : `Cycle ${line.cycle + 1} · gate ${gate}`;
  return h("div.row.heading", h("h1", booth.name), stateTag(booth), h("p", when), stopAndStart(booth));
}

function work(booth, queue, buttons) {
  const ownParts = new Set(["", ...queue.map((row) => row.part)]);
  const changes = booth.changes.filter((change) => ownParts.has(change.part) && !isChanged(change));
  const steps = stepsOf(
    queue,
    changes,
    booth.stops.filter((stop) => !isBegun(stop)),
  );
  const [content, taken] = present(booth, steps, buttons);
  const coming = steps.slice(taken);
  const at = coming.findIndex((step) => step.row);
  const [next, rest] = [coming[at]?.row, at < 0 ? [] : coming.slice(at + 1)];
  // The next stop is worth knowing of, however far off it is.
  const later = rest.filter((step, place) => place < LATER_SHOWN || step === coming.find(({ stop }) => stop));
  return {
    present: h("section.card.now", h("h2", "Now"), content),
    next: h(
      "section.card.next",
      h("h2", dotted("Next", next && whenWords(next))),
      (at < 0 ? coming : coming.slice(0, at)).map(interlude),
      next ? [door(next), h("div.row.foot", troubles(next))] : h("p.nothing", "Nothing is planned"),
    ),
    later: later.length > 0 && card("Then", h("ol.later", later.map(laterStep))),
  };
}

/** What the painter is to do now, and how many of the steps that is. */
function present(booth, steps, buttons) {
  const told = (words, more) => [h("div.pause", h("p.nothing", words), more && h("p.note", more)), 0];
  const stop = booth.stops.find(isBegun);
  if (stop) return told("Stopped", capital(stopWords(stop)));
  const { change } = steps[0] ?? {};
  if (change?.cycles[0] <= status.line.gate_due && !isGateDue())
    return [[changeover(change), h("div.row.foot", buttons.changed(change))], 1];
  const at = steps.findIndex((step) => step.row);
  const row = steps[at]?.row;
  if (!mayBegin(row)) return told(row ? "Waiting for the gate" : "Nothing to paint");
  const [before, reason] = [steps.slice(0, at), row === booth.queue[0] && booth.held_back];
  const unfinished = before.find((step) => step.change?.cycles.length)?.change; // behind a stop
  const content = [
    before.map(interlude),
    reason && h("p.change.warn.held-back", `◔ ${capital(reason)}`),
    door(row),
    h("div.row.foot", unfinished ? buttons.changed(unfinished) : !reason && buttons.painted(row), troubles(row)),
  ];
  return [content, at + 1];
}

const whenWords = (row) => (row.ends_at ? `by ${timeOf(row.ends_at)}` : `cycle ${row.cycle}`);
const interlude = ({ change, stop }) =>
  change ? h("p.change.warn", `⇄ ${changeWords(change)}`) : h("p.change.bad", `✕ Stop ${stopWords(stop)}`);

const changeover = ({ before, after, cycles }) =>
  h(
    "div.pause",
    h("p.id", "Changeover"),
    h("p.row", operationTag(before), "→", operationTag(after)),
    h("p.note", `The plan has ${lengthOf(cycles.length)} left for it`),
  );

function door(row) {
  const length = row.cycle + 1 - row.first_cycle;
  const coat = dotted(capital(coatWords(row)), (length > 1 || hasClock()) && lengthOf(length));
  return [
    h("p.id", row.part),
    h("p", dotted(row.order, row.label, size(row))),
    h("p.row", operationTag(row.operation), coat && h("strong.coat", coat), row.urgent && urgentTag()),
    row.tools.length > 0 && h("p.tools-needed", "Tools: ", h("strong", row.tools.join(", "))),
    row.state === "planned" && h("p.note", "Not loaded yet, so it may change"),
  ];
}

function troubles(row) {
  const offer = (words, action) =>
    button(words, action, { class: "danger", "aria-label": `${words}: ${row.part}`, disabled: !isCurrent() });
  return [
    may("part/reject") && offer("Cannot paint it here", () => askReject(row)),
    row.state === "loaded" && may("part/hold") && offer("Missing", () => askHoldDoor(row.part, "missing at the booth")),
  ];
}

/** The painter is the one who sees the run, and who knows that a report was a slip. */
function lastPainted({ name, painted, last_report: report }, scans) {
  if (!(painted.length && scans)) return null;
  const offer = (words, part, action) =>
    button(words, action, { class: "danger", "aria-label": `${words}: ${part}`, disabled: !isCurrent() });
  const takeBack = () =>
    askFirst(`Take back ${report.part}?`, "It counts as unpainted again.", "Take it back", () =>
      act("undo", { station: name, entry: report.entry }).then(scans.clear),
    );
  const item = (row) =>
    h(
      "li.row",
      h("strong", `✓ ${row.part}`),
      h("span.note", coatWords(row)),
      row.part === report?.part && offer("Undo", row.part, takeBack),
      offer("Spoiled", row.part, () => askRepaint(row.part)),
    );
  return card("Painted, and still inside", h("ol.done", painted.toReversed().map(item)));
}

const laterStep = ({ row, ...step }) =>
  !row
    ? h("li", interlude(step))
    : h(
        "li",
        h("span.note", capital(whenWords(row))),
        h("strong", row.part, " ", row.urgent && urgentTag()),
        operationTag(row.operation),
        h("span.note", dotted(coatWords(row), size(row), ...row.tools)),
      );
