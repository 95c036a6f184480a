// What every view says about scans that wait for the server, and about those that it then refused.

import { button, h } from "./dom.js";
import { dismiss, isStalled, pending, refused } from "./outbox.js";
import { isCurrent } from "./status.js";
import { clock } from "./times.js";
import { capital, counted, listed } from "./words.js";

export const isWaiting = () => pending().length > 0 && (isStalled() || !isCurrent());

export function outboxBanners() {
  const waiting = pending().map(({ words }) => words);
  return [
    isWaiting() &&
      h(
        "p.banner.pending",
        h("strong", `${counted(waiting.length, "scan")} ${waiting.length === 1 ? "waits" : "wait"} to be sent: `),
        `${listed(waiting, waiting.length, 5)}. Go on working. This screen sends them once the server answers.`,
      ),
    refused().map(({ key, words, time, cause }) =>
      h(
        "p.banner.refused.row.spread",
        h("span", h("strong", `Not recorded: ${words}, from ${clock(time)}. `), `${capital(cause)}.`),
        button("Got it", () => dismiss(key), { class: "small" }),
      ),
    ),
  ];
}
