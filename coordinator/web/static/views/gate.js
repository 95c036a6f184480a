// The loader's list. The ticks are this screen's own notes: the line knows only that the gate has opened.

import { askOpenEarly } from "../advice.js";
import { get } from "../api.js";
import { recall, remember } from "../device.js";
import { askFirst } from "../dialogs/dialog.js";
import { button, h, meter, update } from "../dom.js";
import { changeWords, operationTag, stepsOf, urgentTag } from "../operations.js";
import { actNow } from "../report.js";
import { may } from "../role.js";
import { scanPanel } from "../scanner.js";
import { following, isCurrent, status, workstationNames } from "../status.js";
import { timeOf } from "../times.js";
import { counted, dotted, number, size } from "../words.js";
import { whereabouts } from "./search.js";

const WAYS = { unload: "Take out", load: "Load, in this order" };

// A tick names the opening, the way, the booth and the part, so it outlives a change elsewhere in the list.
const tickOf = (opening, way, row) => JSON.stringify([opening.number, way, row.workstation, row.part]);
const ticks = () => new Set(recall(`ticks.${status.name}`, []));
const doorsOf = (opening) =>
  Object.keys(WAYS).flatMap((way) => opening[way].map((row) => ({ way, row, tick: tickOf(opening, way, row) })));

function setTicks(wanted, isTicked) {
  const all = ticks();
  for (const tick of wanted) all[isTicked ? "add" : "delete"](tick);
  const isRecent = (tick) => Math.abs(JSON.parse(tick)[0] - status.line.gate_openings) <= 1;
  remember(`ticks.${status.name}`, [...all].filter(isRecent));
}

export function gateView(root, wanted, left) {
  const [heading, body] = [h("div.row.spread"), h("div.stack")];
  const scans = scanPanel(judge, "Scan each door as it passes the gate, or tick it.", left);
  root.append(h("div.gate.stack", h("section.card", heading), scans.element, body));
  let opening = null;

  async function judge(code) {
    const { exact, parts } = await get("search", { text: code });
    const meant = parts.slice(0, exact);
    if (!meant.length) return ["bad", "✕ Unknown door", `No part on the line answers to ${code}.`];
    if (!opening) return ["bad", `✕ ${meant[0].part} is not ticked`, "Scan it again once the list is shown."];
    const doors = doorsOf(opening).filter(({ row }) => isMeant(row, code, meant));
    const door = doors.find(({ tick }) => !ticks().has(tick));
    if (!doors.length) return ["bad", `✕ ${meant[0].part} is not on this list`, `${whereabouts(meant[0])}.`];
    if (!door) return ["info", `${doors.at(-1).row.part} is ticked already: ${errand(doors.at(-1), opening)}`];
    const skipped = opening.load.find(
      (row) => row.workstation === door.row.workstation && !ticks().has(tickOf(opening, "load", row)),
    );
    setTicks([door.tick], true);
    const words = `✓ ${door.row.part}: ${errand(door, opening)}`;
    return door.way === "load" && skipped !== door.row
      ? ["warn", `${words} ${skipped.part} goes before it.`]
      : ["good", words];
  }

  function show(gate) {
    const isJustOpened = !gate.due && gate.last?.cycle === status.line.cycle;
    const which = gate.last && (wanted === "last" || (wanted !== "next" && isJustOpened)) ? "last" : "next";
    opening = gate[which];
    update(heading, title(gate, which), actions(gate, which));
    update(body, opening ? list(opening) : h("p.card.empty", "The list follows as soon as the plan has settled."));
  }

  return following(() => get("gate"), show, left);
}

/** Like doors may share a barcode with more others than a search lists. */
const isMeant = (row, code, meant) =>
  meant.some(({ part }) => part === row.part) || row.barcode.toLowerCase() === code.toLowerCase();

function errand({ way, row }, opening) {
  const place = opening.load.filter((other) => other.workstation === row.workstation).indexOf(row) + 1;
  return way === "load" ? `into ${row.workstation}, place ${place}.` : `out of ${row.workstation}.`;
}

function title(gate, which) {
  const { cycle, gate_due: due, gate_at: at } = status.line;
  const opening = gate[which];
  const [tone, state] =
    which === "last"
      ? ["good", "✓ Opened"]
      : gate.due
        ? ["warn", "! Due now"]
        : ["plain", dotted(`In ${counted(due - cycle, "cycle")}`, at && timeOf(at))];
  const doors = opening && `Take out ${number(opening.unload.length)}, load ${number(opening.load.length)}`;
  return h(
    "div",
    h("div.row", h("h1", `Gate before cycle ${(opening?.cycle ?? due) + 1}`), h(`span.tag.${tone}`, state)),
    h("p.note", dotted(`Line ${status.name}`, doors, which === "next" && !gate.due && "The list may still change")),
  );
}

function actions(gate, which) {
  const disabled = !isCurrent() || !gate.next;
  const follow = () => location.replace("#/gate");
  const open = () => actNow("Opening the gate…", "gate", { digest: gate.next.digest }).then(follow);
  const other = which === "last" ? "next" : "last";
  return h(
    "div.row.on-screen",
    gate.last && h("a.button", { href: `#/gate/${other}` }, `Show the ${other} opening`),
    button("Print", () => print(), { disabled: !gate[which] }),
    which === "next" &&
      may("gate") &&
      (gate.due
        ? button("Open the gate", open, { class: "primary", disabled })
        : button("Open early", askOpenEarly, { class: "danger", disabled })),
  );
}

function list(opening) {
  const [doors, ticked] = [doorsOf(opening), ticks()];
  const own = new Set(doors.map(({ tick }) => tick));
  const done = [...own].filter((tick) => ticked.has(tick));
  const strays = [...ticked].filter((tick) => !own.has(tick) && tick.startsWith(`[${opening.number},"load"`));
  const names = new Set([...workstationNames(), ...doors.map(({ row }) => row.workstation)]);
  const queues = [...names].map((name) => queue(opening, name, ticked)).filter(Boolean);
  return [
    strays.map((tick) => {
      const [, , name, part] = JSON.parse(tick);
      const words = `${part} was ticked for ${name}, but is no longer on its list. Take it out.`;
      return h(
        "p.warning.row",
        words,
        button("It is out", () => setTicks([tick], false), { class: "small" }),
      );
    }),
    doors.length > 0 &&
      h(
        "div.ticked.on-screen",
        h("strong", `${number(done.length)} of ${number(doors.length)} ticked`),
        meter(done.length, doors.length, "good"),
        button("Clear ticks", () => askClear(done), { class: "small", disabled: !done.length }),
      ),
    queues.length ? h("div.queues", queues) : h("p.card.empty", "Nothing passes the gate at this opening."),
  ];
}

const askClear = (done) =>
  askFirst("Clear the ticks?", "The list itself stays as it is.", "Clear them", () => setTicks(done, false));

function queue(opening, name, ticked) {
  const [unload, load, changes] = [opening.unload, opening.load, opening.changes].map((all) =>
    all.filter(({ workstation }) => workstation === name),
  );
  const last = changes.filter((change) => !load.some((row) => row.part === change.part));
  const door = (way, row) => {
    const tick = tickOf(opening, way, row);
    const box = {
      type: "checkbox",
      checked: ticked.has(tick),
      onchange: (event) => setTicks([tick], event.target.checked),
    };
    return h(
      "li",
      h(
        "label.door",
        h("input", box),
        h("span.place", way === "load" ? load.indexOf(row) + 1 : "↑"),
        h("strong", row.part, " ", row.urgent && urgentTag()),
        h("span.size", size(row)),
        h("span.note", dotted(row.order, row.label)),
        operationTag(row.operation),
      ),
    );
  };
  const step = ({ row, change }) => (row ? door("load", row) : h("li.change.warn", `⇄ ${changeWords(change)}`));
  const ways = {
    unload: unload.map((row) => door("unload", row)),
    load: [...stepsOf(load, changes), ...last.map((change) => ({ change }))].map(step),
  };
  const sections = Object.entries(ways).filter(([, items]) => items.length);
  return (
    sections.length > 0 &&
    h(
      "section.card",
      h("h2", name),
      sections.map(([way, items]) => [h("h3", WAYS[way]), h(`ol.${way}`, items)]),
    )
  );
}
