// What a supervisor should look at first.

import { askOpenEarly } from "../advice.js";
import { openDialog } from "../dialogs/dialog.js";
import { partButton } from "../dialogs/part.js";
import { button, h, table } from "../dom.js";
import { lateBy } from "../orders.js";
import { may } from "../role.js";
import { capital, counted, listed, number } from "../words.js";
import { boothAddress, isBegun, isGateDue, stopWords } from "../workstations.js";

export function attention(line, earlyGate) {
  const matters = [late(line), unplanned(line), gate(line, earlyGate), stopped(line), tools(line)].filter(Boolean);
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
  const names = orders.filter((order) => order.late_cycles).map((order) => `${order.order} by ${lateBy(order)}`);
  return count > 0 && ["bad", `${counted(count, "order")} will be late`, listed(names, count, 2), "#/orders"];
}

function unplanned({ unplanned: rows, parts: { unplanned: count }, settled }) {
  const cells = () => rows.map((row) => [partButton(row.part), row.order, capital(row.reason)]);
  const more = count > rows.length && h("p.note", `and ${number(count - rows.length)} more`);
  const show = () =>
    openDialog({ title: "Unplanned parts", wide: true, content: [table(["Part", "Order", "Why"], cells()), more] });
  const ids = rows.map((row) => row.part);
  return settled && count > 0 && ["bad", `${counted(count, "part")} ${be(count)} unplanned`, listed(ids, count), show];
}

function gate({ parts }, early) {
  if (early) return ["info", "An early gate would help", early.text, may("gate") && askOpenEarly];
  const hasWork = parts.planned + parts.painted > 0;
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
  return ["good", "✓ Nothing needs attention", "No order is late, every part has a place, and no booth is stopped."];
}
