// The loader's list. The first scan opens the gate and fixes the list.

import { askOpenEarly } from "../advice.js";
import { get } from "../api.js";
import { button, card, h, meter, update } from "../dom.js";
import { completeOrders, heldDoors, mix } from "../gate/extras.js";
import { isWithdrawn, leaving, queues } from "../gate/queues.js";
import { notices } from "../notices.js";
import { pending } from "../outbox.js";
import { actNow } from "../report.js";
import { may } from "../role.js";
import { scanPanel } from "../scanner.js";
import { following, isCurrent, status } from "../status.js";
import { hasClock, timeOf } from "../times.js";
import { capital, counted, dotted, number } from "../words.js";

const PLACE = "gate";
const HINT = "Scan each door as it passes the gate, or tick it.";

export function gateView(root, wanted, left) {
  const [heading, body] = [h("div.row.spread"), h("div.stack")];
  const scans = may("part/load") ? scanPanel(PLACE, (code) => passing("gate", { scan: code }, code), HINT, left) : null;
  root.append(h("div.gate.stack", h("section.card", heading), scans?.element, body));
  let gate = null;

  /** It names the list that the loader goes by, so that it cannot open the gate on another. */
  function passing(path, fields, words, more) {
    const opening = gate?.due ? gate.next : gate?.last;
    const number = opening?.number ?? status.line.gate_openings + 1;
    return { path, body: { ...fields, digest: opening?.digest }, words, opening: number, ...more };
  }

  function change(way, row, isTicked) {
    const station = way === "load" ? { station: row.workstation } : {};
    if (isTicked) scans.report(passing(`part/${way}`, { part: row.part, ...station }, row.part, { way }));
    else if (row.scanned)
      actNow("Taking the tick back…", "undo", { entry: row.scan_entry }).then(scans.clear).then(draw);
    else draw(); // it is on its way, and can be taken back once it has arrived
  }

  function isPending(way, row) {
    const own = pending().filter((item) => item.place === PLACE && item.words === row.part);
    return own.some((item) => item.way === way);
  }

  function show(lists) {
    gate = lists;
    const which = gate.last && (wanted === "last" || (wanted !== "next" && isUnderWay(gate))) ? "last" : "next";
    const mayTick = Boolean(scans) && gate.due === (which === "next");
    const ticks = { isOpened: which === "last", mayTick, isPending, change };
    update(heading, title(gate, which), actions(gate, which));
    update(body, notices(), strays(gate, which, ticks), list(gate[which], ticks, which === "next" && !gate.due));
  }

  const draw = following(() => get("gate"), show, left);
  return draw;
}

const isUnderWay = ({ due, last, unscanned }) => !due && (last.cycle === status.line.cycle || unscanned.length > 0);

function title(gate, which) {
  const { cycle, gate_due: due, gate_at: at } = status.line;
  const opening = gate[which];
  const coming = at ? `At ${timeOf(at)}` : `In ${counted(due - cycle, "cycle")}`;
  const [tone, state] = which === "last" ? ["good", "✓ Opened"] : gate.due ? ["warn", "! Due now"] : ["plain", coming];
  const doors = opening && `Take out ${number(opening.unload.length)}, load ${number(opening.load.length)}`;
  const timed = which === "next" ? "Next opening" : "Latest opening";
  const name = hasClock() ? timed : `Gate before cycle ${(opening?.cycle ?? due) + 1}`;
  const remark = which === "next" && (gate.due ? "The first scan opens the gate" : "The list may still change");
  return h(
    "div",
    h("div.row", h("h1", name), h(`span.tag.${tone}`, state)),
    h(
      "p.note",
      dotted(`Line ${status.name}`, (which === "last" || gate.due) && opening?.at && timeOf(opening.at), doors, remark),
    ),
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

/** A door that lost its place after this opening is on the next list, but may come out at once. */
function strays({ next, due }, which, ticks) {
  const rows = which === "last" && !due ? (next?.unload.filter((row) => row.unpainted) ?? []) : [];
  const item = (row) => [h("h3", `From ${row.workstation}`), h("ol.unload", leaving(row, ticks))];
  return rows.length > 0 && h("div.queues.strays", card("Take out as well", rows.map(item)));
}

function list(opening, ticks, isAhead) {
  const held = status.line.held_doors > 0 && card("Held, so not loaded", heldDoors(status.line));
  if (!opening) return [h("p.card.empty", "The list follows in a moment, once the new plan is ready."), held];
  const doors = [...opening.unload, ...opening.load.filter((row) => !isWithdrawn(row, ticks.isOpened))];
  const done = doors.filter((row) => row.scanned).length;
  return [
    opening.warnings.map((warning) => h("p.warning", capital(warning))),
    doors.length > 0 &&
      (ticks.isOpened || ticks.mayTick) &&
      h(
        "div.ticked.on-screen",
        h("strong", `${number(done)} of ${number(doors.length)} ticked`),
        meter(done, doors.length, "good"),
      ),
    opening.complete.length > 0 && h("div.attention", completeOrders(opening, isAhead)),
    queues(opening, ticks),
    h("div.beside", mix(opening), held),
  ];
}
