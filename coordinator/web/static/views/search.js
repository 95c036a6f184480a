import { get } from "../api.js";
import { explainPart, partButton } from "../dialogs/part.js";
import { h, table, update } from "../dom.js";
import { coatWords, operationTag, urgentTag } from "../operations.js";
import { expected, orderTag, searchAddress } from "../orders.js";
import { showFailure } from "../report.js";
import { following } from "../status.js";
import { dueTime, timeOf } from "../times.js";
import { counted, dotted, number, size } from "../words.js";

const TYPING_MS = 250;

const input = document.querySelector("#search input");
const isSearching = () => location.hash.startsWith("#/search/");

export function offerSearch() {
  let pause = null;
  input.oninput = () => {
    clearTimeout(pause);
    pause = setTimeout(() => input.value.trim() && goTo(input.value.trim()), TYPING_MS);
  };
  input.form.onsubmit = (event) => {
    event.preventDefault();
    clearTimeout(pause);
    if (input.value.trim()) lookUp(input.value.trim());
    input.select(); // so that the next scan replaces this one
  };
  addEventListener("hashchange", () => {
    if (!isSearching()) input.value = "";
  });
}

/** Back leads to where the search began, not through each letter of it. */
const goTo = (text) => location[isSearching() ? "replace" : "assign"](searchAddress(text));

/** Open the one part that answers to a code, or else list what is like it. */
export const lookUp = (text) =>
  get("search", { text }).then(
    ({ exact, parts }) => (exact === 1 ? explainPart(parts[0].part) : goTo(text)),
    showFailure,
  );

export function searchView(root, text, left) {
  if (document.activeElement !== input) input.value = text;
  return following(
    () => get("search", { text: text.slice(0, input.maxLength) }),
    (found) => update(root, page(text, found)),
    left,
  );
}

function page(text, { total, parts, orders }) {
  const count = total > parts.length ? `The first ${parts.length} of ${number(total)} doors` : counted(total, "door");
  const order = (own) =>
    h(
      "li.row",
      h("strong", `Order ${own.order}`),
      orderTag(own),
      h(
        "span.note",
        dotted(
          `${own.painted} of ${own.parts} painted`,
          dueTime(own) && `due ${dueTime(own)}`,
          `ready ${expected(own)}`,
        ),
      ),
    );
  return h(
    "section.card",
    h("div.heading", h("h1", `Search for “${text}”`), total > 0 && h("p.note", count)),
    orders.length > 0 && h("ul.stack.heading", orders.map(order)),
    total
      ? h("div.list.found", table(["Door", "Order", "Name", "Size", "Paint", "Where"], parts.map(cells)))
      : h("p.empty", "No door has that in its id, name, order, barcode or size."),
  );
}

const cells = (row) => [
  [partButton(row.part), " ", row.urgent && urgentTag()],
  row.order,
  dotted(row.label, row.barcode) || "–",
  size(row),
  [operationTag(row.operation), " ", h("span.note.whole", coatWords(row))],
  whereabouts(row),
];

function whereabouts({ state, workstation, cycle, ends_at: ends }) {
  const when = cycle && (ends ? `by ${timeOf(ends)}` : `cycle ${cycle}`);
  return {
    unplanned: "Unplanned",
    planned: `Planned for ${workstation}, ${when}`,
    loaded: `Loaded into ${workstation}, ${when}`,
    painted: `Painted at ${workstation}, still inside`,
    unloaded: `Painted at ${workstation}, and out`,
    cancelled: "Cancelled",
  }[state];
}
