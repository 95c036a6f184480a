// The forms about paint: colours, finishes, drying, changeovers and tools.

import { button, h } from "../dom.js";
import {
  addButton,
  editing,
  entry,
  faultsAt,
  formerName,
  nameInput,
  numberInput,
  removeButton,
  rows,
  section,
  setting,
  textInput,
  ticks,
} from "./controls.js";
import { draft } from "./draft.js";
import { followColour, followTool } from "./mentions.js";
import { keysOf, newTable, put, tableAt, valueAt } from "./tables.js";

const PATTERNS = "In a name, * stands for any text, as in gloss-*.";

export function coloursForm(shop) {
  const [colours, looks] = [valueAt(shop, "operations"), valueAt(shop, "looks")];
  const tools = keysOf(valueAt(shop, "tools"));
  const row = (pair) => {
    const [name, needs] = pair;
    const own = (key) => valueAt(valueAt(looks, name), key);
    const chosen = Object.hasOwn(draft.looks, name) ? draft.looks[name] : { colour: "#cdd5e0" };
    const set = (key) => (value) => name && put(tableAt(looks, name), key, value || undefined);
    const follow = (old, to) => followColour(shop, old, to);
    return entry(
      [`operations.${name}`, `looks.${name}`],
      textInput(`Shade of ${name}`, own("colour") ?? chosen.colour, set("colour"), { type: "color" }),
      nameInput("Colour", colours, pair, { follow, key: `operations.${name}`, placeholder: "Name" }),
      textInput(`Mark of ${name}`, own("mark"), set("mark"), { class: "letters", placeholder: chosen.mark }),
      tools.length > 0 && toolsOf(name, tools, needs),
      removeButton(name, colours.pairs, pair, () => follow(formerName(colours, pair))),
    );
  };
  return section(
    "Colours",
    "Every paint that a booth can spray, primer included, with its mark for labels. With none, any name is taken.",
    ["operations", "looks"],
    rows(
      colours.pairs.map(row),
      addButton("Add a colour", () => colours.pairs.push(["", []])),
    ),
  );
}

/** The tools that a colour needs, and a choice of the others. */
function toolsOf(colour, tools, needs) {
  const others = tools.filter((tool) => !needs.includes(tool)).map((value) => h("option", { value }, value));
  const onchange = editing((select) => needs.push(select.value));
  return h(
    "div.row.needs",
    ticks(`Tools for ${colour}`, [], needs),
    others.length > 0 &&
      h(
        "select",
        { "aria-label": `Add a tool to ${colour}`, value: "", onchange },
        h("option", { value: "" }, "+ Tool"),
        others,
      ),
  );
}

export function finishesForm(shop) {
  const [finishes, colours] = [valueAt(shop, "finishes"), keysOf(valueAt(shop, "operations"))];
  const row = (pair) => {
    const [name, coats] = pair;
    const next = () => (colours.includes(name) && !coats.includes(name) ? name : (coats.at(-1) ?? colours[0] ?? ""));
    const add = editing(() => coats.push(next()));
    return entry(
      `finishes.${name}`,
      nameInput("Finish", finishes, pair, { key: `finishes.${name}`, list: "paints", placeholder: "Name" }),
      h(
        "div.row.coat-list",
        coats.map((_, at) => coatChoice(name, coats, at, colours)),
        button("+ Coat", add, { class: "small", "aria-label": `Add a coat to ${name}`, "data-repeats": true }),
      ),
      removeButton(`the finish ${name}`, finishes.pairs, pair),
    );
  };
  return section(
    "Finishes",
    `The coats that a door gets, in order, when its part list names the finish. ${PATTERNS}`,
    "finishes",
    rows(
      finishes.pairs.map(row),
      addButton("Add a finish", () => finishes.pairs.push(["", [colours[0] ?? "*"]])),
    ),
  );
}

function coatChoice(finish, coats, at, colours) {
  const [label, coat] = [`Coat ${at + 1} of ${finish}`, coats[at]];
  const onchange = editing(({ value }) => coats.splice(at, 1, ...(value.trim() ? [value] : [])));
  if (!colours.length) return textInput(label, coat, null, { oninput: null, onchange, class: "naming" });
  return h(
    "select",
    { "aria-label": label, value: coat, onchange },
    [...new Set([...colours, coat])].map((value) => value !== "*" && h("option", { value }, `${at + 1}. ${value}`)),
    h("option", { value: "*" }, `${at + 1}. own colour`),
    h("option", { value: "" }, "Remove this coat"),
  );
}

export const dryingForm = (shop) =>
  section(
    "Drying",
    `How long a coat needs before the next, or before it can leave. ${PATTERNS}`,
    "drying",
    numberRows(shop, "", "drying", { unit: "minutes", add: "Add a drying time", usual: 60 }),
  );

/** A table of paints, or patterns of them, with a number for each. */
export function numberRows(parent, outer, name, { before, unit, add, usual }) {
  const [table, key] = [valueAt(parent, name) ?? newTable(), outer ? `${outer}.${name}` : name];
  const row = (pair) =>
    entry(
      `${key}.${pair[0]}`,
      before && h("span.note", before),
      nameInput(before ? `Paint to change ${before}` : "Paint", table, pair, { list: "paints", placeholder: "Paint" }),
      numberInput(`${pair[0]}: ${unit}`, pair[1], (value = "") => pair.splice(1, 1, value), {
        key: `${key}.${pair[0]}`,
      }),
      h("span.note", unit),
      removeButton(`the ${unit} of ${pair[0]}`, table.pairs, pair),
    );
  return rows(
    table.pairs.map(row),
    addButton(add, () => tableAt(parent, name).pairs.push(["", usual])),
  );
}

export function changeoversForm(shop) {
  const changeovers = valueAt(shop, "changeovers");
  const group = (pair) =>
    h(
      "div.entry.changeover-form",
      h(
        "div.cells",
        h("span.note", "from"),
        nameInput("Paint to change from", changeovers, pair, { list: "paints", placeholder: "Paint" }),
        removeButton(`the changeovers from ${pair[0]}`, changeovers.pairs, pair),
      ),
      numberRows(newTable(pair), "changeovers", pair[0], { before: "to", unit: "cycles", add: "To another", usual: 2 }),
      faultsAt(`changeovers.${pair[0]}`),
    );
  return section(
    "Changeovers",
    `The cycles that a booth stands still to change its paint. ${PATTERNS}`,
    "changeovers",
    setting(valueAt(shop, "line"), "line", "changeover", "Usual cycles for a change", { placeholder: "0" }),
    rows(
      changeovers.pairs.map(group),
      addButton("Add an exception", () => changeovers.pairs.push(["", newTable(["", 2])])),
    ),
  );
}

export function toolsForm(shop) {
  const tools = valueAt(shop, "tools");
  const follow = (old, to) => followTool(shop, old, to);
  const row = (pair) =>
    entry(
      `tools.${pair[0]}`,
      nameInput("Tool", tools, pair, { follow, placeholder: "Name" }),
      numberInput(`Copies of ${pair[0]}`, pair[1], (value = "") => pair.splice(1, 1, value), {
        key: `tools.${pair[0]}`,
      }),
      h("span.note", "copies"),
      removeButton(pair[0], tools.pairs, pair, () => follow(formerName(tools, pair))),
    );
  return section(
    "Tools",
    "What the booths must share, such as a special gun. Say under Colours which paint needs which.",
    "tools",
    rows(
      tools.pairs.map(row),
      addButton("Add a tool", () => tools.pairs.push(["", 1])),
    ),
  );
}
