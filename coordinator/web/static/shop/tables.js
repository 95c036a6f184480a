// The forms edit the tables of the shop file. A table is { pairs: [[key, value], …] }, as the server sends it.

export const newTable = (...pairs) => ({ pairs });
export const isTable = (value) => Array.isArray(value?.pairs);
export const keysOf = (table) => table?.pairs.map(([key]) => key).filter(Boolean) ?? [];
export const valueAt = (table, key) => table?.pairs.find(([name]) => name === key)?.[1];
export const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);

/** `undefined` takes the key away. */
export function put(table, key, value) {
  const pair = table.pairs.find(([name]) => name === key);
  if (value === undefined) table.pairs = table.pairs.filter((other) => other !== pair);
  else if (pair) pair[1] = value;
  else table.pairs.push([key, value]);
}

export function tableAt(table, key) {
  if (!valueAt(table, key)) put(table, key, newTable());
  return valueAt(table, key);
}

/** Without the rows that have no name yet. */
export const named = (value) =>
  isTable(value) ? newTable(...value.pairs.filter(([key]) => key).map(([key, inner]) => [key, named(inner)])) : value;

/**
 * Two people's edits of `base` as one. Where both changed the same thing, theirs stands, and its keys go in `clashes`.
 * The order of the keys is that of whoever changed it.
 */
export function merged(base, mine, theirs, clashes, keys = []) {
  if (isSame(mine, base) || isSame(mine, theirs)) return theirs;
  if (isSame(theirs, base)) return mine;
  if (!isTable(mine) || !isTable(theirs)) {
    clashes.push(keys);
    return theirs;
  }
  const [first, second] = isSame(keysOf(theirs), keysOf(base)) ? [mine, theirs] : [theirs, mine];
  const both = (key) => merged(...[base, mine, theirs].map((table) => valueAt(table, key)), clashes, [...keys, key]);
  const pairs = [...new Set([...keysOf(first), ...keysOf(second)])].map((key) => [key, both(key)]);
  return newTable(...pairs.filter(([, value]) => value !== undefined));
}
