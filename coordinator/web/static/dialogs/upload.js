// A part list is read twice: first as a dry run for a person to check, then for good.

import { post } from "../api.js";
import { check, facts, field, h, options, table } from "../dom.js";
import { operationName, urgentTag } from "../operations.js";
import { expected, orderTag } from "../orders.js";
import { act } from "../report.js";
import { may } from "../role.js";
import { isCurrent, status } from "../status.js";
import { dueTime, hasClock, lengthOf, whenField } from "../times.js";
import { capital, counted, number, size, span } from "../words.js";
import { openDialog } from "./dialog.js";
import { newColoursQuestion } from "./new_colours.js";
import { beforeAndAfter, someOrAll } from "./what_if.js";

const MAX_BYTES = 50_000_000; // the server's limit; checked here to spare a long upload
const TYPING_MS = 400;
const ORDERS_SHOWN = 12;

export function acceptDrops() {
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    if (isCurrent() && may("batches")) askPartList(event.dataTransfer.files);
  });
}

export function askPartList(dropped) {
  const chooser = h("input", { type: "file", required: true });
  const preview = h("div.preview", { "aria-live": "polite" });
  const { form, confirmButton, complain } = openDialog({
    title: "Add a part list",
    confirm: "Add to the line",
    wide: true,
    content: [
      h("label.drop", h("span", "Drop a CSV, TSV, XLSX or JSON file here, or choose one"), chooser),
      settings(),
      preview,
    ],
    submit: () => act("batches", upload(), query()),
  });
  let [turn, file, forecasts] = [0, null, Promise.resolve()];

  function upload() {
    const body = new FormData();
    body.append("file", file);
    return body;
  }

  function query() {
    return [...new FormData(form)]
      .flatMap(([name, value]) => value.split("\n").map((line) => [name, line.trim()]))
      .filter(([, value]) => value);
  }

  const foresee = (outlook) =>
    post("batches", upload(), [...query(), ["dry_run", true], ["forecast", true]]).then(
      ({ forecast }) => outlook.replaceChildren(forecast ? foreseen(forecast) : ""),
      (error) => outlook.replaceChildren(h("p.warning", `There is no forecast: ${error.message}`)),
    );

  const question = (unknown) => (unknown.length ? newColoursQuestion(unknown, read, complain) : "");

  async function read() {
    const [mine, chosen] = [++turn, chooser.files[0]];
    confirmButton.disabled = true;
    complain(null);
    preview.replaceChildren(chosen ? h("p.note", "Reading…") : "");
    if (!chosen || !form.isConnected) return;
    try {
      if (chosen.size > MAX_BYTES) throw new Error("The file is larger than the limit of 50 MB.");
      // A copy, so that what goes in is what was shown, even if the file is saved again meanwhile.
      file = new File([await chosen.arrayBuffer()], chosen.name);
      const answer = await post("batches", upload(), [...query(), ["dry_run", true]]);
      if (mine !== turn) return;
      const outlook = h("div.stack", h("p.note", "Working out when it would be ready…"));
      preview.replaceChildren(h("div.stack", question(answer.unknown), understood(answer, outlook)));
      confirmButton.disabled = false;
      // It plans on a copy of the line, which may take seconds: so afterwards, one at a time, and only if still wanted.
      forecasts = forecasts.then(() => outlook.isConnected && foresee(outlook));
    } catch (error) {
      if (mine !== turn) return;
      preview.replaceChildren(question(error.unknownColours ?? []));
      if (error.unknownColours?.length) return preview.scrollIntoView({ block: "center" }); // on a phone
      form.querySelector("details").open ||= /--\w/.test(error.message); // it names a setting that would help
      complain(error);
    }
  }

  // Leaving a field changes it, and reading anew would take the button from under the click that left it.
  let pause = null;
  form.oninput = (event) => {
    clearTimeout(pause);
    pause = setTimeout(read, event.target.matches("select, [type=file], [type=checkbox]") ? 0 : TYPING_MS);
  };
  if (dropped) chooser.files = dropped;
  read();
}

function settings() {
  const choice = (name, usual, names) => h("select", { name }, h("option", { value: "" }, usual), options(names));
  const text = (name, placeholder) => h("input", { name, placeholder, autocomplete: "off" });
  const lines = (name, placeholder) => h("textarea", { name, placeholder, rows: 2 });
  const reading = (name, meanings) =>
    h(
      "select",
      { name },
      Object.entries({ "": "Detect", ...meanings }).map(([value, words]) => h("option", { value }, words)),
    );
  return [
    h(
      "div.fields",
      field("Name of the list (optional)", text("batch")),
      check("These are all rush doors", { name: "urgent", value: "true" }),
      field("Order, where the file names none", text("order", "The list’s name")),
      whenField("If the file gives no due date, due by", "due"),
    ),
    h(
      "details",
      h("summary", "How to read the file"),
      h(
        "div.fields",
        field("Unit of sizes", choice("unit", "As the file says, else mm", ["mm", "cm", "m", "in", "ft"])),
        field("Decimal mark", choice("decimal", "Detect", ["point", "comma"])),
        field("03/04/2027 is", reading("dates", { dmy: "3 April", mdy: "March 4" })),
        field("445 x 715 in one cell is", reading("sizes", { wxh: "Width × height", hxw: "Height × width" })),
        field("Paint, where none is named", choice("operation", "Default", status.line.finishes)),
        field("Sheet", text("sheet", "Detect")),
        field("Columns, one a line", lines("column", "width=Breite")),
        field("Only rows where, one a line", lines("where", "Material=MDF*")),
        field("Encoding", text("encoding", "Detect")),
      ),
    ),
  ];
}

function understood({ understood: read, warnings, urgent, first_parts: parts }, outlook) {
  const columns = Object.entries(read.columns).map(([name, column]) => [
    capital(name.replace("_", " ")),
    read.units[name] ? `${column}, in ${read.units[name]}` : column,
  ]);
  const reading = [
    ["Read as", [read.format, read.encoding, read.sheet && `sheet ${read.sheet}`].filter(Boolean).join(", ")],
    ...columns,
    ["Ignored", read.ignored.join(", ")],
    ["Rows", `${number(read.rows)} read, ${number(read.skipped)} skipped, ${number(read.filtered)} filtered out`],
  ];
  return h(
    "div.stack",
    h("h3", `${counted(read.parts, "door")}, ${number(urgent)} rush`),
    warnings.map((warning) => h("p.warning", capital(warning))),
    outlook,
    h("h3", "How the file was read"),
    facts(reading),
    table(
      ["Door", "Label", "Size", "Paint"],
      parts.map((part) => [
        [part.part, " ", part.urgent && urgentTag()],
        part.label,
        size(part),
        operationName(part.operation),
      ]),
    ),
    read.parts > parts.length && h("p.note", `and ${number(read.parts - parts.length)} more`),
  );
}

function foreseen({ orders, broken, effect }) {
  const rows = orders.map((order) => [order.order, dueTime(order) || "–", expected(order), orderTag(order)]);
  const others = effect.orders.filter((other) => orders.every(({ order }) => order !== other.order));
  const amount = (cycles, seconds) =>
    seconds ? span(seconds) : `${lengthOf(cycles)}${hasClock() ? " of working time" : ""}`;
  function harm(late) {
    const [now, before] = [
      amount(late.late_cycles, late.late_seconds),
      amount(late.late_before, late.late_seconds_before),
    ];
    return late.late_before
      ? `Order ${late.order} would be ${now} late instead of ${before}.`
      : `It would break the promise for order ${late.order}, by ${now}.`;
  }
  return h(
    "div.stack.forecast",
    broken.slice(0, ORDERS_SHOWN).map((order) => h("p.warning", harm(order))),
    broken.length > ORDERS_SHOWN && h("p.warning", `${number(broken.length)} orders would suffer in all.`),
    someOrAll(["Order", "Due", "Would be ready", "Outlook"], rows, "order", ORDERS_SHOWN),
    !broken.length && h("p.note", "It costs no other order its promise."),
    others.length > 0 &&
      h("details", h("summary", `It moves ${counted(others.length, "other order")}`), beforeAndAfter(others)),
  );
}
