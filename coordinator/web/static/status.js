// The one copy of what the server last said about the line.

import { get } from "./api.js";

const POLL_MS = 1000;

/** `line` outlives a lost connection, so that a booth keeps its queue. `seen` then says how old it is. */
export const status = { loaded: false, connected: true, line: null, seen: null };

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
  const news = await get("line").catch(() => null);
  if (turn < answered) return;
  answered = turn;
  if (news?.line) status.seen = new Date();
  const said = JSON.stringify(news);
  if (said === lastSaid) return;
  lastSaid = said;
  const line = news?.line ?? (news?.set_up === false ? null : status.line);
  Object.assign(status, news, { loaded: true, connected: news !== null, line });
  listener();
}

export const isCurrent = () => status.connected && !status.line_trouble && status.line !== null;
export const workstationNames = () => status.line?.workstations.map((booth) => booth.name) ?? [];
