import { card, h, table } from "../dom.js";
import { dueTime, timeOrCycle } from "../times.js";
import { counted, listed, number, span } from "../words.js";

export function ordersCard({ orders, overdue }) {
  const isTimed = orders.every((order) => order.forecast_cycle === null || (order.forecast_at && order.dry_at));
  const slip = (order) =>
    isTimed ? (new Date(order.dry_at) - new Date(order.forecast_at)) / 1000 : order.dry_cycle - order.forecast_cycle;
  const slips = orders.filter((order) => order.forecast_cycle !== null).map(slip);
  const widest = slips.reduce((most, each) => Math.max(most, Math.abs(each)), isTimed ? 1800 : 5);
  const cells = (order) => [
    h("span.name", order.order),
    number(order.doors),
    dueTime(order) || "–",
    order.forecast_cycle === null ? "–" : timeOrCycle(order.forecast_at, order.forecast_cycle),
    timeOrCycle(order.dry_at, order.dry_cycle),
    order.forecast_cycle !== null && slipBar(slip(order), widest, isTimed),
    order.on_time !== null && (order.on_time ? h("span.tag.good", "✓ On time") : h("span.tag.bad", "! Late")),
  ];
  const headings = ["Order", "Doors", "Due", "First forecast", "Dry", "Against the forecast", "Promise"];
  return card(
    "Orders, against their first forecast",
    overdue.length > 0 && h("p.warning", `Fell due, and still not dry: ${listed(overdue, overdue.length, 12)}.`),
    orders.length
      ? h("div.brief-table.finished", table(headings, orders.map(cells)))
      : h("p.note", "No order was finished."),
  );
}

/** From a middle line, which is the forecast: to the left if it was sooner, and to the right if later. */
function slipBar(slip, widest, isTimed) {
  const isExact = Math.abs(slip) < (isTimed ? 60 : 1);
  const amount = isTimed ? span(Math.round(Math.abs(slip) / 60) * 60) : counted(Math.abs(slip), "cycle");
  const side = slip > 0 ? "later" : "sooner";
  return h(
    "div.slip",
    h(
      "div",
      h(slip > 0 ? "span.behind" : "span.ahead", { style: { "--share": `${(50 * Math.abs(slip)) / widest}%` } }),
    ),
    h("span.note.whole", isExact ? "as forecast" : `${amount} ${side}`),
  );
}
