// A colour or a tool is named in several tables. When it is renamed or removed, they all follow.

import { put, valueAt } from "./tables.js";

const pairsOf = (table) => table?.pairs ?? [];
const valuesOf = (table) => pairsOf(table).map(([, value]) => value);

/** With no `name`, it is removed. A finish that it is a coat of then shows a fault, as only a person can mend that. */
export function followColour(shop, old, name) {
  const [booths, changeovers] = [valuesOf(valueAt(shop, "workstations")), valueAt(shop, "changeovers")];
  const tables = [
    ...["finishes", "drying", "looks", "changeovers"].map((key) => valueAt(shop, key)),
    ...valuesOf(changeovers),
    ...booths.flatMap((booth) => [valueAt(booth, "tools"), valueAt(booth, "cycles")]),
  ];
  for (const table of tables.filter(Boolean)) {
    if (!name) put(table, old, undefined);
    for (const pair of table.pairs) if (pair[0] === old) pair[0] = name;
  }
  const lists = booths.map((booth) => valueAt(booth, "operations"));
  followIn(name ? [...lists, ...valuesOf(valueAt(shop, "finishes"))] : lists, old, name);
}

export function followTool(shop, old, name) {
  const own = valuesOf(valueAt(shop, "workstations")).map((booth) => valueAt(booth, "tools"));
  followIn([valueAt(shop, "operations"), ...own].flatMap(valuesOf), old, name);
}

function followIn(lists, old, name) {
  for (const list of lists.filter(Boolean))
    list.splice(0, list.length, ...list.map((each) => (each === old ? name : each)).filter(Boolean));
}
