// The pieces of the shop's forms. Each control writes straight into the draft, and shows the faults of its own key.

import { button, check, h } from "../dom.js";
import { capital } from "../words.js";
import { changed, draft } from "./draft.js";
import { put, valueAt } from "./tables.js";

const mentionedAs = new WeakMap();
let unshown = new Set();

/** What the other tables call a row that has just been removed, unless another row answers to that name. */
export function formerName(table, pair) {
  const name = mentionedAs.get(pair) ?? pair[0];
  return valueAt(table, name) === undefined ? name : null;
}

/** Before each drawing. */
export function forgetShown() {
  unshown = new Set(draft.faults);
}

/** Those of this key, or keys, and of all within it, unless a field nearer to them has shown them. */
export function faultsAt(keys) {
  const isWithin = (fault, key) => key === "" || `${fault.key}.`.startsWith(`${key}.`);
  const own = [...unshown].filter((fault) => [keys].flat().some((key) => isWithin(fault, key)));
  for (const fault of own) unshown.delete(fault);
  const words = own.map((fault) => h("p.fault", { id: `fault-${draft.faults.indexOf(fault)}` }, capital(fault.cause)));
  return h("div.faults", words); // always there, so that no field changes its place while somebody types
}

function validity(key) {
  const at = draft.faults.findIndex((fault) => fault.key === key);
  return at < 0 ? {} : { "aria-invalid": "true", "aria-describedby": `fault-${at}` };
}

export const editing =
  (edit) =>
  ({ target }) => {
    edit(target);
    changed();
  };

/** `label` is for those who cannot see the column that it stands in. */
export function textInput(label, value, set, { key, ...more } = {}) {
  const oninput = editing((input) => set(input.value));
  return h("input", {
    "aria-label": label,
    value: value ?? "",
    autocomplete: "off",
    oninput,
    ...validity(key),
    ...more,
  });
}

/** What is no number goes to the server as it was typed, to be told so in the reader's words. */
export function numberInput(label, value, set, more) {
  const read = (text) => (/^\d+([.,]\d*)?$/.test(text) ? Number(text.replace(",", ".")) : text || undefined);
  return textInput(label, value, (text) => set(read(text.trim())), { inputmode: "decimal", class: "figure", ...more });
}

/**
 * A name counts once it is typed to its end: on the way, "matt-white2" would pass for "matt-white". `follow` renames
 * it in other tables, but never to a name that is empty or taken. So the row remembers what they still call it.
 */
export function nameInput(label, table, pair, { follow, ...more } = {}) {
  const onchange = editing((input) => {
    const [old, name] = [pair[0], input.value.trim()];
    const isAlone = !table.pairs.some((other) => other !== pair && other[0] === name);
    pair[0] = name;
    const mentioned = mentionedAs.get(pair) ?? old;
    mentionedAs.set(pair, name && isAlone ? name : mentioned);
    if (name && isAlone && mentioned) follow?.(mentioned, name);
  });
  return textInput(label, pair[0], null, { oninput: null, onchange, required: true, class: "naming", ...more });
}

export const labelled = (words, ...controls) =>
  h("div.labelled", h("span", { "aria-hidden": "true" }, words), controls);

/** One number of a table, with its label above and a hint below. */
export function setting(table, outer, name, label, { hint, placeholder } = {}) {
  const key = `${outer}.${name}`;
  const input = numberInput(label, valueAt(table, name), (value) => put(table, name, value), { key, placeholder });
  return labelled(label, input, faultsAt(key), hint && h("p.note", hint));
}

export const tick = (label, checked, set, more) =>
  check(label, { checked, onchange: editing((box) => set(box.checked)), ...more });

/** A box for each of `names`. `list` holds those that are ticked. */
export function ticks(label, names, list) {
  const toggle = (name) => (isOn) => (isOn ? list.push(name) : list.splice(list.indexOf(name), 1));
  const boxes = [...new Set([...names, ...list])].map((name) => tick(name, list.includes(name), toggle(name)));
  return h("div.ticks", { role: "group", "aria-label": label }, boxes);
}

export const iconButton = (sign, label, edit, more) =>
  button(sign, editing(edit), { class: "small icon", "aria-label": label, title: label, ...more });

export const removeButton = (what, list, item, then) =>
  iconButton("✕", `Remove ${what}`, () => {
    list.splice(list.indexOf(item), 1);
    then?.();
  });

/** The new row's first field gets the focus. */
export function addButton(words, addRow) {
  const add = ({ currentTarget }) => {
    const rows = currentTarget.closest(".rows");
    addRow();
    changed();
    [...rows.querySelectorAll(":scope > .entry")].at(-1)?.querySelector("input:not([type=color]), select")?.focus();
  };
  return h("div", button(`+ ${words}`, add, { class: "small", "aria-label": words }));
}

export const entry = (key, ...cells) => h("div.entry", h("div.cells", cells), key && faultsAt(key));

export const section = (title, about, key, ...content) =>
  h("section.card.stack", h("div", h("h2", title), h("p.note", about)), content, key && faultsAt(key));

export const rows = (...content) => h("div.rows", content);
