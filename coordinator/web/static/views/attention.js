// What a supervisor should look at first.

import { askOpenEarly } from "../advice.js";
import { openDialog } from "../dialogs/dialog.js";
import { partButton } from "../dialogs/part.js";
import { button, h, table } from "../dom.js";
import { lateBy } from "../orders.js";
import { may } from "../role.js";
import { timeOf } from "../times.js";
import { capital, counted, listed, number } from "../words.js";
import { boothAddress, isBegun, isGateDue, stopWords } from "../workstations.js";

export function attention(line, earlyGate) {
  const matters = [late, tight, stillInside, unplanned, held, gate, stopped, tools]
    .map((find) => find(line, earlyGate))
    .filter(Boolean);
  const shown = matters.length ? matters : [calm(line)];
  return h("section.attention", { "aria-label": "What needs attention" }, shown.map(matter));
}

/** `lead` is an address or a function. */
function matter([tone, title, detail, lead]) {
  const words = [h("strong", title), h("span", detail)];
  if (typeof lead === "function") return button(words, lead, { class: `matter ${tone}` });
  return h(`${lead ? "a" : "p"}.matter.${tone}`, { href: lead }, words);
}

const be = (count) => (count === 1 ? "is" : "are");

function late({ orders, late_orders: count }) {
  const names = orders
    .filter((order) => order.verdict === "late")
    .map((order) => (lateBy(order) ? `${order.order} by ${lateBy(order)}` : order.order));
  return count > 0 && ["bad", `${counted(count, "order")} will be late`, listed(names, count, 2), "#/orders"];
}

function tight({ tight_orders: names }) {
  const title = `${counted(names.length, "order")} ${be(names.length)} close to late`;
  return names.length > 0 && ["warn", title, `Margin mostly spent: ${listed(names)}`, "#/orders"];
}

function stillInside({ open_early: [order] }) {
  if (!order) return null;
  const moment = order.finish ? `at ${timeOf(order.finish)}` : `after cycle ${order.finish_cycle}`;
  const advice = `Open the gate ${order.painted === order.parts ? "now" : moment}`;
  return ["warn", `${order.order} would be inside when it is due`, advice, "#/gate/next"];
}

function held(line) {
  const { held: doors, held_doors: count } = line;
  const ids = doors.map((door) => door.part);
  return count > 0 && ["warn", `${counted(count, "door")} ${be(count)} held`, listed(ids, count), "#/orders"];
}

/** A door that is held with no known return has no place either, but is told of as held. */
function unplanned({ unplanned: all, held: doors, unplanned_held: heldCount, parts, settled }) {
  const rows = all.filter((row) => !doors.some((door) => door.part === row.part && door.until_cycle === null));
  const count = parts.unplanned - heldCount;
  const cells = () => rows.map((row) => [partButton(row.part), row.order, capital(row.reason)]);
  const more = count > rows.length && h("p.note", `and ${number(count - rows.length)} more`);
  const show = () =>
    openDialog({ title: "Unplanned doors", wide: true, content: [table(["Door", "Order", "Why"], cells()), more] });
  const ids = rows.map((row) => row.part);
  return settled && count > 0 && ["bad", `${counted(count, "door")} ${be(count)} unplanned`, listed(ids, count), show];
}

function gate({ parts }, early) {
  if (early) return ["info", "An early gate would help", early.text, may("gate") && askOpenEarly];
  const hasWork = parts.planned + parts.painted + parts.loaded > 0;
  return isGateDue() && hasWork && ["warn", "The gate is due", "No cycle ends before it has opened", "#/gate"];
}

function stopped({ workstations }) {
  const down = workstations.filter((booth) => booth.state === "down");
  const names = down.map((booth) => booth.name);
  if (down.length !== 1)
    return down.length > 0 && ["warn", `${down.length} booths are stopped`, listed(names), "#/booths"];
  return ["warn", `${names[0]} is stopped`, capital(stopWords(down[0].stops.find(isBegun))), boothAddress(names[0])];
}

function tools(line) {
  const names = line.tools.filter((tool) => !tool.copies && tool.needed_by).map((tool) => tool.name);
  return names.length > 0 && ["warn", `${counted(names.length, "tool")} ${be(names.length)} missing`, listed(names)];
}

function calm({ parts, settled }) {
  if (!(parts.planned + parts.loaded + parts.unplanned))
    return ["plain", "No work", may("batches") && "Drop a part list anywhere on this page to have it planned."];
  if (!settled) return ["plain", "Planning…", "The plan may still change."];
  return ["good", "✓ Nothing needs attention", "No order is late, every door has a place, and no booth is stopped."];
}
