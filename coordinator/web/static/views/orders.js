import { whyButton } from "../advice.js";
import { get } from "../api.js";
import { askHoldOrder } from "../dialogs/hold.js";
import { askWhatIf } from "../dialogs/what_if.js";
import { button, card, h, meter, table, unseen, update } from "../dom.js";
import { askArchive, labelsLink, planDownloads } from "../downloads.js";
import { heldDoors } from "../gate/extras.js";
import { expected, hasWorkLeft, isReady, orderTag, outlookOf, searchAddress, slackOf } from "../orders.js";
import { actNow } from "../report.js";
import { may } from "../role.js";
import { following, isCurrent, status } from "../status.js";
import { dueTime, hasClock, timeOf, whenField } from "../times.js";
import { counted, listed, number } from "../words.js";

const ROWS_SHOWN = 100;

export function ordersView(root, _, left) {
  let most = ROWS_SHOWN;
  const showMore = () => {
    most += 4 * ROWS_SHOWN;
    draw();
  };
  const list = (name, headings, all, cells) => [
    h(`div.list.${name}`, table([...headings, unseen("Actions")], all.slice(0, most).map(cells))),
    all.length > most && button(`Show more of the ${number(all.length)}`, showMore, { class: "small" }),
  ];

  function show([{ orders }, { batches }]) {
    const { parts } = status.line;
    const finished = batches.filter((batch) => batch.finished).map((batch) => batch.name);
    const archive = { class: "small", disabled: !isCurrent() || !finished.length };
    update(
      root,
      h(
        "div.stack",
        h(
          "section.card",
          h(
            "div.row.spread.heading",
            h("div", h("h1", "Orders"), h("p.note", summary(status.line))),
            h(
              "div.row",
              parts.planned + parts.loaded + parts.unplanned > 0 && labelsLink("All labels"),
              planDownloads(),
            ),
          ),
          orders.length
            ? list("orders", ["Order", "Painted", "Due", "Ready", "Out", "Slack", "Outlook"], orders, orderCells)
            : h("p.empty", "There is no order on the line.", may("batches") && " Add a part list."),
        ),
        status.line.held_doors > 0 && card("Held doors", heldDoors(status.line)),
        batches.length > 0 &&
          h(
            "section.card",
            h(
              "div.row.spread.heading",
              h("div", h("h2", "Part lists"), h("p.note", "As they were added, the latest first.")),
              may("archive") && button("Archive finished lists", () => askArchive(finished), archive),
            ),
            list("batches", ["List", "Painted", "Orders", "State"], batches, batchCells),
          ),
      ),
    );
  }

  const draw = following(() => Promise.all([get("orders"), get("batches")]), show, left);
  return draw;
}

function summary({ open_orders: open, late_orders: late, rack }) {
  if (!open) return "Nothing is left to paint";
  return `${counted(open, "order")} under way, ${late ? number(late) : "none"} late.${rack ? " Ready means dry." : ""}`;
}

function progress({ painted, parts, coats = parts, coats_painted: done }, tone) {
  const [share, all, unit] = coats > parts ? [done, coats, " coats"] : [painted, parts, ""];
  return h("div.progress", meter(share, all, tone), h("span", `${number(share)} of ${number(all)}${unit}`));
}

/** The opening that brings its last door out. */
function out({ out: doors, parts, out_at: time, out_cycle: cycle }) {
  if (doors === parts) return time ? `✓ ${timeOf(time)}` : "✓";
  return time ? timeOf(time) : cycle === null || hasClock() ? "–" : `after cycle ${number(cycle)}`;
}

const remarks = (order) => [
  order.held > 0 && !(order.unplanned && order.verdict !== "late") && h("span.tag.warn", `${number(order.held)} held`),
  order.open_gate_early && h("span.tag.warn", "! Open the gate early"),
  order.cancelled > 0 && h("span.note", `${number(order.cancelled)} cancelled`),
];

function holdButton({ order: name, held }) {
  const resume = () => actNow("Planning it again…", "order/resume", { name });
  const [words, action] = held ? ["Resume", resume] : ["Hold", () => askHoldOrder(name)];
  const offered = { class: "small", "aria-label": `${words} order ${name}`, disabled: !isCurrent() };
  return may(`order/${words.toLowerCase()}`) && button(words, action, offered);
}

function orderCells(order) {
  const name = order.order;
  const change = { class: "small", "aria-label": `Due date of ${name}`, disabled: !isCurrent() };
  return [
    h("a.name", { href: searchAddress(name) }, name),
    progress(order, isReady(order) ? "good" : outlookOf(order)[0] === "bad" ? "bad" : "info"),
    dueTime(order) || "–",
    expected(order),
    out(order),
    slackOf(order) || "–",
    h(
      "div.remarks",
      orderTag(order),
      remarks(order),
      hasWorkLeft(order) && (order.verdict === "late" || order.unplanned > 0) && whyButton(order),
    ),
    h(
      "div.row",
      hasWorkLeft(order) && [may("order/due") && button("Due date", () => askDue(order), change), holdButton(order)],
      labelsLink("Labels", { order: name }),
      cancelButton("order", name, order),
    ),
  ];
}

function batchCells(batch) {
  const { name, parts, painted, finished } = batch;
  const [tone, words] = finished
    ? ["good", "✓ Finished"]
    : ["info", painted < parts ? "On the line" : "Inside, or drying"];
  return [
    h("span.name", name),
    parts ? progress(batch, tone) : "–",
    listed(batch.orders, batch.orders.length, 6),
    parts ? h(`span.tag.${tone}`, words) : h("span.tag.plain", "Cancelled"),
    h("div.row", parts > 0 && labelsLink("Labels", { batch: name }), cancelButton("batch", name, batch)),
  ];
}

function cancelButton(what, name, { parts, painted }) {
  const stay = painted ? ` What is painted stays on record: ${counted(painted, "door")}.` : "";
  const consequence = `It takes ${counted(parts - painted, "unpainted door")} off the line, loaded or not.${stay}`;
  const ask = () =>
    askWhatIf({
      title: `Cancel ${what} ${name}?`,
      confirm: `Cancel the ${what}`,
      danger: true,
      content: h("p", consequence),
      request: () => ({ path: `${what}/cancel`, body: { name } }),
    });
  const offered = { class: "small danger", "aria-label": `Cancel ${what} ${name}`, disabled: !isCurrent() };
  return painted < parts && may(`${what}/cancel`) && button("Cancel", ask, offered);
}

function askDue(order) {
  const ready = expected(order) === "–" ? "" : `As the plan stands, it is ready by ${expected(order)}. `;
  askWhatIf({
    title: `When is ${order.order} due?`,
    confirm: "Set the due date",
    content: [
      h("p", `${ready}Other orders may move to make room.`),
      whenField("Due by", "when", { instant: order.due, cycle: order.due_cycle, required: true }),
    ],
    request: ({ when }) => ({ path: "order/due", body: { name: order.order, when } }),
  });
}
