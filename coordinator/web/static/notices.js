// What an event told people to do by hand, such as not to change colour after all. It stays until it has been read.

import { recall, remember } from "./device.js";
import { button, h } from "./dom.js";
import { status } from "./status.js";
import { capital } from "./words.js";

const REMEMBERED = 100;

/** For one booth, or with no name for all. */
export function notices(name) {
  const keyOf = ({ entry, text }) => JSON.stringify([name, entry, text]);
  const read = recall("read", []);
  return status.line.notices
    .filter((notice) => (!name || notice.workstations.includes(name)) && !read.includes(keyOf(notice)))
    .map((notice) =>
      h(
        "p.notice.row.spread",
        h("strong", `! ${capital(notice.text)}.`),
        button("Got it", () => remember("read", [...read, keyOf(notice)].slice(-REMEMBERED)), { class: "small" }),
      ),
    );
}
