import { get } from "../api.js";
import { button, facts, field, h, options, table } from "../dom.js";
import { labelsLink } from "../downloads.js";
import { operationTag, urgentTag } from "../operations.js";
import { act, showFailure } from "../report.js";
import { may } from "../role.js";
import { status } from "../status.js";
import { hasClock, timeOf } from "../times.js";
import { capital, dotted, size } from "../words.js";
import { openDialog } from "./dialog.js";
import { askHoldDoor } from "./hold.js";
import { askRepaint } from "./repaint.js";
import { askWhatIf } from "./what_if.js";

export const explainPart = (id) => get("explain", { part: id }).then(show, showFailure);
export const partButton = (id) => button(id, () => explainPart(id), { class: "link" });

function show(found) {
  const { part, workstation, state, door } = found;
  const carryOut = (what, more) => dialog.attempt(() => act(`part/${what}`, { part, ...more }));
  const coming = state !== "cancelled" && door.coats.find((coat) => coat.state !== "painted");
  const booth = coming?.workstation ?? null; // of a door that is painted and still inside, its next coat's
  const others = door.suitable.filter((name) => name !== booth);
  const stage = { unloaded: "Done", painted: coming && "Between coats" }[state] || capital(state);
  const target = h("select", options(others));
  const cancel = () =>
    askWhatIf({
      title: `Cancel ${part}?`,
      confirm: "Cancel the door",
      danger: true,
      content: h("p", `It leaves the line unpainted.${takeOut(found)}`),
      request: () => ({ path: "part/cancel", body: { part } }),
    });
  const rush = () =>
    askWhatIf({
      title: `Rush ${part}?`,
      confirm: "Make it a rush door",
      request: () => ({ path: "part/urgent", body: { part } }),
    });
  const inPlan = { href: `#/plan/${encodeURIComponent(part)}`, onclick: () => dialog.form.closest("dialog").close() };
  const dialog = openDialog({
    title: part,
    content: [
      // The focus starts on no button, so that a stray Enter does nothing.
      h(
        "p.row.tags",
        { tabindex: -1, autofocus: true },
        found.urgent && urgentTag(),
        h("span.tag.plain", stage),
        door.held && h("span.tag.warn", dotted("! Held", door.hold_reason)),
        operationTag(door.coats.at(-1).operation),
      ),
      dryness(door),
      coats(found),
      facts([
        ["Order", found.order],
        ["Name", found.label],
        ["Size", size(found)],
        ["Finish", door.coats.length > 1 && door.finish],
        ["Barcode", found.barcode],
      ]),
      state !== "cancelled" &&
        h(
          "p.row",
          labelsLink("Print its label", { part }),
          workstation && h("a.button.small", inPlan, "Show in the plan"),
        ),
      h(
        "div.row",
        state !== "cancelled" &&
          door.coats.some((coat) => coat.state === "painted") &&
          may("part/repaint") &&
          button("Failed inspection: repaint", () => askRepaint(part)),
        door.held
          ? may("part/resume") && button("It is here", () => carryOut("resume"))
          : coming && may("part/hold") && button("Missing: hold it", () => askHoldDoor(part)),
      ),
      coming && [
        others.length > 0 &&
          may("part/move") &&
          h(
            "div.row.move",
            field("Move and pin to", target),
            button("Move", () => carryOut("move", { workstation: target.value })),
          ),
        h(
          "div.row",
          !found.urgent && may("part/urgent") && button("Rush this door", rush),
          booth !== null &&
            may("part/reject") &&
            button(`${booth} cannot paint it`, () => askReject({ ...found, workstation: booth }), { class: "danger" }),
          may("part/cancel") && button("Cancel the door", cancel, { class: "danger" }),
        ),
      ],
      h("p.explanation.lines", found.text),
    ],
  });
}

const takeOut = ({ state, workstation }) => (state === "loaded" ? ` Take it out of the queue of ${workstation}.` : "");

export function askReject(row) {
  const { part, workstation } = row;
  const consequence = `It is planned for another booth, and never returns to ${workstation}.${takeOut(row)}`;
  openDialog({
    title: `${workstation} cannot paint ${part}?`,
    confirm: "Send it elsewhere",
    danger: true,
    content: [h("p", consequence), h("p.note", "This is not for a defect. A badly painted door is repainted instead.")],
    submit: () => act("part/reject", { part }),
  });
}

/** It is read with the door in one's hands. */
function dryness({ dry, dry_at: time, dry_cycle: cycle }) {
  if (cycle === null || !status.line.rack) return null;
  if (dry) return h("p.dryness.good", "✓ Dry");
  return h("p.dryness.wet", `◔ Wet until ${time ? timeOf(time) : `cycle ${cycle} has ended`}`);
}

function coats({ door, places }) {
  function cells({ coat, operation, state, workstation }) {
    const place = places.find((row) => row.coat === coat);
    const when = place?.ends_at ? `by ${timeOf(place.ends_at)}` : place && !hasClock() && `cycle ${place.cycle}`;
    const words = { painted: "✓ Painted", waiting: "No place yet" }[state] ?? capital(state);
    return [coat, operationTag(operation), workstation ?? "–", dotted(words, state !== "painted" && when)];
  }
  const failed = ({ coat, operation, workstation, reason }) => [
    coat,
    operationTag(operation),
    workstation,
    h("span.failed", dotted("✕ Failed", reason)),
  ];
  const rows = [...door.failed.map(failed), ...door.coats.map(cells)].sort((one, other) => one[0] - other[0]);
  return rows.length > 1 && table(["Coat", "Paint", "Booth", "State"], rows);
}
