import { button, h } from "../dom.js";
import { counted, dotted } from "../words.js";
import {
  addButton,
  entry,
  faultsAt,
  iconButton,
  labelled,
  nameInput,
  numberInput,
  removeButton,
  rows,
  section,
  setting,
  tick,
  ticks,
} from "./controls.js";
import { draft } from "./draft.js";
import { numberRows } from "./paints.js";
import { keysOf, newTable, put, tableAt, valueAt } from "./tables.js";

const NO_LIMIT = 1_000_000; // millimetres; no part list may have a larger door
const unfolded = new WeakSet();

export function boothsForm(shop) {
  const booths = valueAt(shop, "workstations");
  const freeName = (number) => (keysOf(booths).includes(`W${number}`) ? freeName(number + 1) : `W${number}`);
  return section(
    "Booths",
    "The doors that each takes, in millimetres. An empty field is no limit.",
    "workstations",
    rows(
      booths.pairs.map((pair, at) => boothForm(shop, booths, pair, at)),
      addButton("Add a booth", () => booths.pairs.push([freeName(booths.pairs.length + 1), newTable()])),
    ),
  );
}

function boothForm(shop, booths, pair, at) {
  const [name, booth] = pair;
  const [key, isOpen] = [`workstations.${name}`, unfolded.has(booth)];
  const fold = () => {
    unfolded[isOpen ? "delete" : "add"](booth);
    draft.onChange();
  };
  const moveUp = () => booths.pairs.splice(at - 1, 2, pair, booths.pairs[at - 1]);
  return h(
    "div.entry.booth-form",
    { role: "group", "aria-label": `Booth ${name}` },
    h(
      "div.cells",
      labelled("Name", nameInput("Name", booths, pair, { key })),
      sizeRange(booth, key, "width", "Width"),
      sizeRange(booth, key, "height", "Height"),
      tick("Can turn a door", valueAt(booth, "rotate") === true, (isOn) => put(booth, "rotate", isOn || undefined)),
      h(
        "div.row.ends",
        h("span.note", particulars(booth)),
        button("Paints and speed", fold, { class: "small", "aria-expanded": String(isOpen) }),
        iconButton("↑", `Move ${name} up`, moveUp, { disabled: at === 0 }),
        removeButton(name, booths.pairs, pair),
      ),
    ),
    faultsAt(`${key}.width`),
    faultsAt(`${key}.height`),
    isOpen && paintsAndSpeed(shop, booth, key),
    faultsAt(key),
  );
}

function sizeRange(booth, outer, side, words) {
  const [least, most] = valueAt(booth, side) ?? [0, NO_LIMIT];
  const set = (from = 0, to = NO_LIMIT) => put(booth, side, from === 0 && to === NO_LIMIT ? undefined : [from, to]);
  const more = { key: `${outer}.${side}`, placeholder: "any" };
  return labelled(
    words,
    h(
      "div.range",
      numberInput(`Least ${side}`, least || "", (value) => set(value, most), more),
      "–",
      numberInput(`Greatest ${side}`, most === NO_LIMIT ? "" : most, (value) => set(least, value), more),
    ),
  );
}

function particulars(booth) {
  const [offered, area] = [valueAt(booth, "operations"), valueAt(booth, "area_per_cycle")];
  const [slower, tools] = ["cycles", "tools"].map((key) => keysOf(valueAt(booth, key)).length);
  return dotted(
    offered && counted(offered.length, "paint"),
    area && `${area}\u00a0m² a cycle`,
    slower && "slower",
    tools && "tools",
  );
}

function paintsAndSpeed(shop, booth, key) {
  const [paints, offered] = [keysOf(valueAt(shop, "operations")), valueAt(booth, "operations")];
  const tools = keysOf(valueAt(shop, "tools"));
  return h(
    "div.particulars",
    h(
      "div.stack",
      tick("Sprays every paint", !offered, (isOn) => put(booth, "operations", isOn ? undefined : paints)),
      offered && ticks("Paints that it sprays", paints, offered),
      faultsAt(`${key}.operations`),
    ),
    setting(booth, key, "area_per_cycle", "Square metres in a cycle", {
      hint: "A larger door takes several cycles.",
      placeholder: "any",
    }),
    numberRows(booth, key, "cycles", { unit: "times as long", add: "Add a slower paint", usual: 2 }),
    (tools.length > 0 || valueAt(booth, "tools")) && ownTools(booth, key, tools),
  );
}

function ownTools(booth, outer, tools) {
  const own = valueAt(booth, "tools") ?? newTable();
  const row = (pair) =>
    entry(
      `${outer}.tools.${pair[0]}`,
      nameInput("Paint", own, pair, { list: "paints" }),
      ticks(`Tools for ${pair[0]}`, tools, pair[1]),
      removeButton(`the tools for ${pair[0]}`, own.pairs, pair),
    );
  return rows(
    own.pairs.map(row),
    addButton("Add other tools for a paint", () => tableAt(booth, "tools").pairs.push(["", []])),
  );
}
