// When could a kitchen be ready that has no part list yet? Asking changes nothing.

import { get } from "../api.js";
import { button, field, h, options } from "../dom.js";
import { showFailure } from "../report.js";
import { status } from "../status.js";
import { dueTime, timeOrCycle, whenField } from "../times.js";
import { capital, counted, listed } from "../words.js";
import { openDialog } from "./dialog.js";
import { beforeAndAfter } from "./what_if.js";

const PATIENCE_MS = 300_000; // it plans the line several times over
const USUAL = { drawer: ["Drawer fronts", 8], door: ["Doors", 14], tall: ["Tall doors", 2] };

export const askQuote = () => get("quote/sizes").then(show, showFailure);

function show({ sizes }) {
  const answer = h("div.preview.stack", { "aria-live": "polite" });
  const rows = h("div.quoted");
  const number = (label, value, more) => h("input", { type: "number", "aria-label": label, value, min: 1, ...more });
  const addRow = (name, count, [width, height]) =>
    rows.append(
      h(
        "div",
        h("span", name),
        number(`${name}: how many`, count, { min: 0 }),
        h("span.note", "of"),
        number(`${name}: width`, width, { step: "any" }),
        h("span.note", "×"),
        number(`${name}: height`, height, { step: "any" }),
        h("span.note", "mm"),
      ),
    );
  for (const [name, usual] of Object.entries(sizes)) addRow(...(USUAL[name] ?? [capital(name), 0]), usual);

  const { finishes } = status.line;
  const finish = status.line.takes_any
    ? [
        h("input", { name: "finish", list: "finishes", required: true }),
        h("datalist", { id: "finishes" }, options(finishes)),
      ]
    : h("select", { name: "finish" }, options(finishes));
  const { form } = openDialog({
    title: "Quote a kitchen",
    confirm: "Work out the date",
    wide: true,
    stays: true,
    content: [
      rows,
      h(
        "div",
        button("+ Another size", () => addRow(`Size ${rows.children.length + 1}`, 1, []), { class: "small" }),
      ),
      h("div.fields", field("Finish", finish), whenField("Wished-for date (optional)", "due")),
      answer,
    ],
    async submit(values) {
      const doors = [...rows.children]
        .map((row) => [...row.querySelectorAll("input")].map((input) => input.value))
        .filter(([count]) => count > 0)
        .map(([count, width, height]) => ["doors", `${count}:${width}x${height}`]);
      if (!doors.length) throw new Error("Say how many doors the kitchen has.");
      const waiting = h("p.note", "Planning it in with the other orders…");
      answer.replaceChildren(waiting);
      try {
        const quote = await get(
          "quote",
          [...doors, ...Object.entries(values).filter(([, value]) => value)],
          PATIENCE_MS,
        );
        waiting.replaceWith(offers(quote)); // unless a field has changed meanwhile
        answer.scrollIntoView({ block: "start" });
      } finally {
        waiting.remove();
      }
    },
  });
  form.oninput = () => answer.replaceChildren();
}

function offers({ doors, coats, earliest, wished }) {
  const ready = ({ order }) => `It would be dry by ${timeOrCycle(order.dry_at, order.dry_cycle)}.`;
  const tone = earliest.broken.length || earliest.squeezed.length ? "warn" : "good";
  const work = `${counted(doors, "door")}, ${counted(coats, "coat")}.`;
  return h(
    "div.stack",
    offer(tone, `You can promise it for ${dueTime(earliest)}`, `${work} ${ready(earliest)} ${cost(earliest)}`),
    !wished &&
      earliest.others.length > 0 && [h("h3", "The other orders, with that date"), beforeAndAfter(earliest.others)],
    wished && offer(...verdictOn(wished), `${ready(wished)} ${cost(wished)}`),
    wished?.others.length > 0 && [h("h3", "The other orders, with the wished-for date"), beforeAndAfter(wished.others)],
    h("p.note", "The date to promise is the earliest found for the line as it is now. Nothing is reserved."),
  );
}

const offer = (tone, title, words) => h(`div.offer.${tone}`, h("h3", title), h("p", words));

function verdictOn(wished) {
  const when = capital(dueTime(wished));
  if (!wished.kept) return ["bad", `${when} cannot be met`];
  if (wished.broken.length) return ["bad", `${when} would break ${counted(wished.broken.length, "promise")}`];
  const isTight = wished.squeezed.length > 0 || wished.order.verdict === "tight";
  return isTight ? ["warn", `${when} can be met, but is tight`] : ["good", `${when} can be met`];
}

function cost({ broken, squeezed }) {
  const late =
    broken.length > 0 && `${listed(broken.map(({ order }) => order))} would be late, or even later than now.`;
  const tight = squeezed.length > 0 && `${listed(squeezed)} would lose margin.`;
  return [late, tight].filter(Boolean).join(" ") || "It costs no other order its promise or its margin.";
}
