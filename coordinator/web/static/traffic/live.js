// Traffic as it happens.

import { get } from "../api.js";
import { refresh } from "../status.js";
import { isMessage } from "./kinds.js";

const BEAT_MS = 90; // a negotiation is over in milliseconds, so its messages are spaced out for the eye
const MOST_WAITING = 40;
const LIST_MS = 400;
export const FLIGHT_MS = 700;

/** Until `left` fires, `onMessage` gets messages at a watchable pace, and `onList` the recent negotiations. */
export function listen(left, onMessage, onList) {
  let [source, waiting, isStale, isAsking, hasSettled] = [null, [], true, false, false];

  // A browser has only a few connections for each server, so a hidden tab gives its own up.
  function connect() {
    source?.close();
    if (document.hidden || left.aborted) return;
    source = new EventSource("api/events");
    source.onopen = () => {
      isStale = true;
    };
    source.onmessage = ({ data }) => {
      const entry = JSON.parse(data);
      isStale = true;
      hasSettled ||= entry.type === "settled";
      if (isMessage(entry) && waiting.push(entry) > MOST_WAITING) waiting.shift();
    };
  }

  async function relist() {
    if (!isStale || isAsking) return;
    if (hasSettled) refresh();
    [isStale, isAsking, hasSettled] = [false, true, false];
    await get("negotiations")
      .then((list) => left.aborted || onList(list))
      .catch(() => {}); // the banner tells of a lost server, and reconnecting asks again
    isAsking = false;
  }

  const timers = [
    setInterval(() => waiting.length && onMessage(waiting.shift()), BEAT_MS),
    setInterval(relist, LIST_MS),
    // EventSource reconnects by itself after a drop, but not after a proxy's error page.
    setInterval(() => source?.readyState === EventSource.CLOSED && connect(), 5000),
  ];
  document.addEventListener("visibilitychange", connect, { signal: left });
  left.addEventListener("abort", () => {
    timers.forEach(clearInterval);
    source?.close();
  });
  connect();
  relist();
}
