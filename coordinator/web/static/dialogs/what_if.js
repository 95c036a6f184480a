// An event is tried on a copy of the line first, and a person sees what it does to each order before it is carried out.

import { post, Refused } from "../api.js";
import { h, table } from "../dom.js";
import { act } from "../report.js";
import { dueTime, timeOrCycle } from "../times.js";
import { capital, counted, span } from "../words.js";
import { openDialog } from "./dialog.js";

const TYPING_MS = 400;
const PATIENCE_MS = 5000; // after which a breakdown can be reported without its preview
const ROWS_SHOWN = 8;
const VERDICTS = {
  "on time": ["good", "✓ On time"],
  tight: ["warn", "! Tight"],
  late: ["bad", "! Late"],
  "at risk": ["warn", "! At risk"],
};

/**
 * `request` gets the form's values, and gives the event's `path` and `body`. One whose body is a file also has a
 * `query`. `outcome` finds the preview in the answer to a dry run, where that is not the answer itself.
 */
export function askWhatIf({ content, request, outcome = (answer) => answer, done, ...shown }) {
  const preview = h("div.preview.stack.what-if", { "aria-live": "polite" });
  const dialog = openDialog({
    ...shown,
    wide: true,
    content: [content, preview],
    async submit(values) {
      const { path, body, query } = request(values);
      await act(path, body, query);
      await done?.();
    },
  });
  const { form, confirmButton, complain } = dialog;
  let [turn, trials] = [0, Promise.resolve()];

  async function tryOut(isWanted) {
    const { path, body, query = [] } = request(Object.fromEntries(new FormData(form)));
    const patience = setTimeout(() => {
      if (isWanted()) confirmButton.disabled = false;
    }, PATIENCE_MS);
    const answer = await post(path, body, [...query, ["dry_run", true]]).catch((error) => error);
    clearTimeout(patience);
    if (!isWanted()) return;
    const isRefused = answer instanceof Refused && answer.isBadInput;
    confirmButton.disabled = isRefused;
    preview.replaceChildren(answer instanceof Error ? "" : consequences(outcome(answer)));
    if (answer instanceof Error) complain(answer);
  }

  // One at a time, and only the latest, since each plans a whole copy of the line.
  function askSoon(pause) {
    const mine = ++turn;
    const isWanted = () => mine === turn && form.isConnected;
    const isComplete = form.checkValidity();
    complain(null);
    confirmButton.disabled = isComplete;
    preview.replaceChildren(isComplete ? h("p.note", "Working out what it would do…") : "");
    if (!isComplete) return;
    setTimeout(() => {
      trials = trials.then(() => isWanted() && tryOut(isWanted));
    }, pause);
  }

  form.oninput = () => askSoon(TYPING_MS);
  askSoon(0);
  return dialog;
}

function consequences({ text, warnings, effect }) {
  const orders = effect ? [...effect.orders, ...effect.promises] : [];
  return h(
    "div.stack",
    h("h3", "If you go ahead"),
    text && h("p", text),
    warnings.map((warning) => h("p.warning", capital(warning))),
    orders.length ? beforeAndAfter(orders) : effect && h("p.note", "No order would be ready earlier or later."),
  );
}

export function beforeAndAfter(orders) {
  const ready = (instant, cycle) => (cycle === null ? "–" : h("span.whole", timeOrCycle(instant, cycle)));
  const cells = (order) => [
    h("span.name", order.order),
    dueTime(order) || "–",
    ready(order.before_at, order.before),
    order.cancelled ? "Cancelled" : [h("strong", ready(order.after_at, order.after)), " ", shift(order)],
    !order.cancelled && [
      order.verdict_before && order.verdict_before !== order.verdict && h("span.note", `${order.verdict_before} → `),
      verdictTag(order.verdict),
    ],
  ];
  return someOrAll(["Order", "Due", "Ready now", "Would be ready", "Outlook"], orders.map(cells), "order");
}

export function verdictTag(verdict) {
  const [tone, words] = VERDICTS[verdict] ?? ["plain", "No due date"];
  return h(`span.tag.${tone}`, words);
}

function shift({ before, after, before_at: from, after_at: to }) {
  if (before === null || after === null || before === after) return null;
  const seconds = from && to ? Math.abs(new Date(to) - new Date(from)) / 1000 : 0;
  const amount = seconds ? span(seconds) : counted(Math.abs(after - before), "cycle");
  return h("span.note.whole", `${amount} ${after > before ? "later" : "sooner"}`);
}

/** A table's first rows, and a button for the rest. */
export function someOrAll(headings, rows, noun, most = ROWS_SHOWN) {
  if (rows.length <= most + 1) return h("div.brief-table", table(headings, rows));
  const showAll = () => whole.replaceWith(someOrAll(headings, rows, noun, Infinity));
  const more = h("button.small", { type: "button", onclick: showAll }, `Show all ${counted(rows.length, noun)}`);
  const whole = h("div.brief-table", table(headings, rows.slice(0, most)), more);
  return whole;
}
