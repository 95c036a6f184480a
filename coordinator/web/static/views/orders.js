import { whyButton } from "../advice.js";
import { get } from "../api.js";
import { askWhatIf } from "../dialogs/what_if.js";
import { button, h, meter, table, unseen, update } from "../dom.js";
import { askArchive, labelsLink, planDownloads } from "../downloads.js";
import { expected, isReady, orderTag, outlookOf, searchAddress } from "../orders.js";
import { may } from "../role.js";
import { following, isCurrent, status } from "../status.js";
import { dueTime, whenField } from "../times.js";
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
            ? list("orders", ["Order", "Painted", "Due", "Ready", "Outlook"], orders, orderCells)
            : h("p.empty", "There is no order on the line.", may("batches") && " Add a part list."),
        ),
        batches.length > 0 &&
          h(
            "section.card",
            h(
              "div.row.spread.heading",
              h("div", h("h2", "Batches"), h("p.note", "The part lists as they were added, the latest first.")),
              may("archive") && button("Archive finished batches", () => askArchive(finished), archive),
            ),
            list("batches", ["Batch", "Painted", "Orders", "State"], batches, batchCells),
          ),
      ),
    );
  }

  const draw = following(() => Promise.all([get("orders"), get("batches")]), show, left);
  return draw;
}

const summary = ({ open_orders: open, late_orders: late }) =>
  open ? `${counted(open, "order")} to paint, ${late ? number(late) : "none"} late` : "Nothing is left to paint";

const progress = ({ painted, parts }, tone) =>
  h("div.progress", meter(painted, parts, tone), h("span", `${number(painted)} of ${number(parts)}`));

function orderCells(order) {
  const name = order.order;
  const change = { class: "small", "aria-label": `Due date of ${name}`, disabled: !isCurrent() };
  return [
    h("a.name", { href: searchAddress(name) }, name),
    progress(order, isReady(order) ? "good" : outlookOf(order)[0] === "bad" ? "bad" : "info"),
    dueTime(order) || "–",
    expected(order),
    [orderTag(order), " ", !isReady(order) && (order.late_cycles > 0 || order.unplanned > 0) && whyButton(order)],
    h(
      "div.row",
      !isReady(order) && may("order/due") && button("Due date", () => askDue(order), change),
      labelsLink("Labels", { order: name }),
      cancelButton("order", name, order),
    ),
  ];
}

function batchCells(batch) {
  const { name, parts, painted, finished } = batch;
  const [tone, words] = finished
    ? ["good", "✓ Finished"]
    : ["info", painted < parts ? "On the line" : "To be unloaded"];
  return [
    h("span.name", name),
    parts ? progress(batch, tone) : "–",
    listed(batch.orders, batch.orders.length, 6),
    parts ? h(`span.tag.${tone}`, words) : h("span.tag.plain", "Cancelled"),
    h("div.row", parts > 0 && labelsLink("Labels", { batch: name }), cancelButton("batch", name, batch)),
  ];
}

function cancelButton(what, name, { parts, painted }) {
  const stay = painted ? ` What is painted stays on record: ${counted(painted, "part")}.` : "";
  const consequence = `It takes ${counted(parts - painted, "unpainted part")} off the line, loaded or not.${stay}`;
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
