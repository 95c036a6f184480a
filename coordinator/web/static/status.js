// The one copy of what the server last said about the line.

import { get } from "./api.js";

const POLL_MS = 1000;
const RETRY_MS = 2000;
const SLOW_MS = 3000; // a frozen server keeps its connections open, so only its silence shows

/** `line` outlives a lost connection, so that a booth keeps its queue. `seen` then says how old it is. */
export const status = { loaded: false, connected: true, slow: false, line: null, latest: null, seen: null };

let listener = () => {};
let [asked, answered, lastSaid] = [0, 0, ""];

export async function follow(onChange) {
  listener = onChange;
  document.addEventListener("visibilitychange", refresh);
  for (;;) {
    if (!document.hidden || !status.loaded) await refresh();
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}

export async function refresh() {
  const turn = ++asked;
  const patience = setTimeout(() => turn > answered && admitSilence(), SLOW_MS);
  const news = await get("line").catch(() => null);
  clearTimeout(patience);
  if (turn < answered) return;
  answered = turn;
  if (news?.line) status.seen = new Date();
  const said = JSON.stringify(news);
  if (said === lastSaid && !status.slow) return;
  lastSaid = said;
  const line = news?.line ?? (news?.set_up === false ? null : status.line);
  Object.assign(status, news, { loaded: true, connected: news !== null, slow: false, line });
  listener();
}

function admitSilence() {
  status.slow = true;
  listener();
}

export const isCurrent = () => status.connected && !status.line_trouble && status.line !== null;
export const workstationNames = () => status.line?.workstations.map((booth) => booth.name) ?? [];

/**
 * The `draw` of a view that needs more than the line at a glance. `ask` runs whenever the line has changed, one
 * request at a time however fast the agents write, and `show` gets the latest answer.
 */
export function following(ask, show, left) {
  let [answer, version, isAsking] = [null, null, false];
  async function catchUp() {
    if (isAsking || left.aborted || version === status.version || !isCurrent()) return;
    isAsking = true;
    const wanted = status.version;
    const fresh = await ask().catch(() => null);
    isAsking = false;
    if (fresh && !left.aborted) {
      [answer, version] = [fresh, wanted];
      show(answer);
    }
    setTimeout(catchUp, fresh ? 0 : RETRY_MS);
  }
  return () => {
    if (answer) show(answer);
    catchUp();
  };
}
