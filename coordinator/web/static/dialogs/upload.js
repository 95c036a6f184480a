// A part list is read twice: first as a dry run for a person to check, then for good.

import { post } from "../api.js";
import { field, h, options, table } from "../dom.js";
import { operationName, urgentTag } from "../operations.js";
import { act } from "../report.js";
import { isCurrent, status } from "../status.js";
import { capital, counted, number, size } from "../words.js";
import { openDialog } from "./dialog.js";

const MAX_BYTES = 50_000_000; // the server's limit; checked here to spare a long upload

export function acceptDrops() {
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    if (isCurrent()) askPartList(event.dataTransfer.files);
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
  let [turn, file] = [0, null];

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

  async function read() {
    const [mine, chosen] = [++turn, chooser.files[0]];
    confirmButton.disabled = true;
    complain(null);
    preview.replaceChildren(chosen ? h("p.note", "Reading…") : "");
    if (!chosen) return;
    try {
      if (chosen.size > MAX_BYTES) throw new Error("The file is larger than the limit of 50 MB.");
      // A copy, so that what goes in is what was shown, even if the file is saved again meanwhile.
      file = new File([await chosen.arrayBuffer()], chosen.name);
      const answer = await post("batches", upload(), [...query(), ["dry_run", true]]);
      if (mine !== turn) return;
      preview.replaceChildren(understood(answer));
      confirmButton.disabled = false;
    } catch (error) {
      if (mine !== turn) return;
      preview.replaceChildren();
      complain(error);
    }
  }

  form.onchange = (event) => event.target.name !== "batch" && read();
  if (dropped) chooser.files = dropped;
  read();
}

function settings() {
  const choice = (name, usual, names) => h("select", { name }, h("option", { value: "" }, usual), options(names));
  const text = (name, placeholder) => h("input", { name, placeholder, autocomplete: "off" });
  const lines = (name, placeholder) => h("textarea", { name, placeholder, rows: 2 });
  return [
    h(
      "div.fields",
      field("Batch name (optional)", text("batch")),
      h("label.check", h("input", { type: "checkbox", name: "urgent", value: "true" }), "Every part is urgent"),
    ),
    h(
      "details",
      h("summary", "How to read the file"),
      h(
        "div.fields",
        field("Unit of sizes", choice("unit", "As the file says, else mm", ["mm", "cm", "m", "in", "ft"])),
        field("Decimal mark", choice("decimal", "Detect", ["point", "comma"])),
        field("Operation, where none is named", choice("operation", "Default", status.line.operations)),
        field("Sheet", text("sheet", "Detect")),
        field("Columns, one a line", lines("column", "width=Breite")),
        field("Only rows where, one a line", lines("where", "Material=MDF*")),
        field("Encoding", text("encoding", "Detect")),
      ),
    ),
  ];
}

function understood({ understood: read, warnings, urgent, first_parts: parts }) {
  const columns = Object.entries(read.columns).map(([name, column]) => [
    capital(name),
    read.units[name] ? `${column}, in ${read.units[name]}` : column,
  ]);
  const facts = [
    ["Read as", [read.format, read.encoding, read.sheet && `sheet ${read.sheet}`].filter(Boolean).join(", ")],
    ...columns,
    ["Ignored", read.ignored.join(", ")],
    ["Rows", `${number(read.rows)} read, ${number(read.skipped)} skipped, ${number(read.filtered)} filtered out`],
  ];
  return h(
    "div.stack",
    h("h3", `${counted(read.parts, "part")}, ${number(urgent)} urgent`),
    warnings.map((warning) => h("p.warning", capital(warning))),
    h(
      "dl",
      facts.filter(([, fact]) => fact).map(([name, fact]) => [h("dt", name), h("dd", fact)]),
    ),
    table(
      ["Part", "Label", "Size", "Operation"],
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
