// Scans and taps on their way to the line. Each is kept in this browser until the server has answered it, so an outage
// or a reload loses none. They go in order, each under a key of its own, so none is carried out twice.

import { address, newKey, postOnce } from "./api.js";
import { operator, recall, remember } from "./device.js";
import { isCurrent, refresh, status } from "./status.js";

const RETRY_MS = 1000;
const ANSWER_MS = 45_000; // the server itself waits up to 30 s for a plan
const PATIENCE_MS = 2000; // after which people are told that it waits
const KEY_LIFE_MS = 23 * 3600_000; // the line forgets a key after a day

const listeners = new Set();
let [isSending, stalled] = [false, false];

/** Each has what `send` was given, and its `key`, `time` and `line`. */
export const pending = () => recall("pending", []).filter(({ line }) => line === status.name);
export const isStalled = () => stalled && pending().length > 0;

/** Those that were refused after they had waited, when whoever made them may have walked away. */
export const refused = () => recall("refused", []);
export const dismiss = (key) => remember("refused", without(refused(), key));

/**
 * `words` name it to people, and `place` is the view that hears the answer. A scan at the gate gives the number of its
 * `opening`, as it would mean something else at a later one. Other fields are kept for that view.
 */
export function send({ body, ...report }) {
  const item = { ...report, body: { ...body, by: operator() }, key: newKey(), time: Date.now(), line: status.name };
  remember("pending", [...recall("pending", []), item]);
  drain();
}

/** `hear` gets an item of that place with { report } or { error }, or with neither when it has to wait. */
export function followAnswers(place, hear, left) {
  const listener = (item, outcome) => item.place === place && hear(item, outcome);
  listeners.add(listener);
  left.addEventListener("abort", () => listeners.delete(listener));
}

export const sendPending = () => setInterval(drain, RETRY_MS);

async function drain() {
  if (isSending || !isCurrent()) return;
  isSending = true;
  try {
    while (pending().length && (await deliver(pending()[0])));
  } finally {
    isSending = false;
  }
}

/** Whether the server has had its say. */
async function deliver(item) {
  const patience = setTimeout(stall, PATIENCE_MS);
  const outcome = await outcomeOf(item);
  clearTimeout(patience);
  if (!outcome) {
    stall();
    return false;
  }
  const hasWaited = Date.now() - item.time > PATIENCE_MS || stalled;
  if (outcome.error && hasWaited)
    remember("refused", [...without(refused(), item.key), { ...item, cause: outcome.error.message }]);
  for (const listener of listeners) listener(item, outcome);
  // The line first, or the door would for a moment look as if it had never been scanned.
  await Promise.race([refresh(), new Promise((resolve) => setTimeout(resolve, PATIENCE_MS))]);
  const rest = without(recall("pending", []), item.key);
  stalled &&= rest.length > 0;
  remember("pending", rest);
  return true;
}

async function outcomeOf({ path, body, key, time, opening = Infinity }) {
  if (Date.now() - time > KEY_LIFE_MS) return { error: new Error("it has waited for a day, so it was not sent") };
  if (status.line.gate_openings > opening) return { error: new Error("the gate has opened again since") };
  try {
    return { report: await postOnce(address(path, []), body, key, AbortSignal.timeout(ANSWER_MS)) };
  } catch (error) {
    return error.isFinal ? { error } : null;
  }
}

function stall() {
  if (stalled) return;
  stalled = true;
  for (const item of pending().slice(-1)) for (const listener of listeners) listener(item, {});
  dispatchEvent(new Event("storage"));
}

const without = (items, key) => items.filter((item) => item.key !== key);
