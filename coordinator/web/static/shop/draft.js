// The shop as this screen has edited it. It outlives the view, so that a look at the plan loses no typing.

import { get, post } from "../api.js";
import { isSame, merged, named, put, valueAt } from "./tables.js";

const TYPING_MS = 300;

export const draft = {
  shop: null,
  base: null, // the form that the edit began from
  newer: null, // the line's, once somebody else has changed it
  replaces: false, // it is another shop altogether, and takes the demo's doors off the line
  clashes: [], // edits that gave way to somebody else's
  faults: [],
  looks: {},
  onChange: () => {},
};

let [pause, turn, untouched] = [null, 0, null];

export const isEdited = () => draft.shop !== null && !isSame(draft.shop, untouched);
export const isNew = () => draft.replaces || draft.base.shop === null;

addEventListener("beforeunload", (event) => isEdited() && event.preventDefault());

/** An edit under way stays as it is, and hears that the line has moved on. */
export async function catchUp() {
  const form = await get("shop/form");
  if (form.edition === draft.base?.edition) draft.newer = null;
  else if (draft.replaces) draft.base = form;
  else if (isEdited()) draft.newer = form;
  else begin(form);
}

export function begin(form = draft.newer ?? draft.base, { replaces = false } = {}) {
  const shop = form.shop && !replaces ? structuredClone(form.shop) : here(form.bare);
  Object.assign(draft, { shop, base: form, newer: null, replaces, clashes: [], faults: [] });
  untouched = structuredClone(shop);
  changed();
}

export function fillInExample() {
  draft.shop = here(draft.base.example);
  changed();
}

export function takeInNewer() {
  const clashes = [];
  const shop = merged(untouched, named(draft.shop), structuredClone(draft.newer.shop ?? untouched), clashes);
  begin(draft.newer);
  Object.assign(draft, { shop, clashes });
  changed();
}

/** To be called after every edit. The server's reader says what is wrong, once the typing pauses. */
export function changed() {
  const mine = ++turn;
  clearTimeout(pause);
  pause = setTimeout(() => check(mine).catch(() => {}), TYPING_MS);
  draft.onChange();
}

export async function check(mine = ++turn) {
  const { faults, looks } = await post("shop/check", named(draft.shop));
  if (mine !== turn) return;
  Object.assign(draft, { faults, looks: faults.length ? draft.looks : looks });
  draft.onChange();
}

function here(start) {
  const shop = structuredClone(start);
  put(valueAt(shop, "calendar"), "timezone", Intl.DateTimeFormat().resolvedOptions().timeZone);
  return shop;
}
