// A scanner types its code as a keyboard does, and ends with Enter or Tab. Nobody has to click a field first.

import { h, update } from "./dom.js";
import { followAnswers, send } from "./outbox.js";
import { isWaiting } from "./outbox_banners.js";
import { withoutToday } from "./times.js";
import { capital } from "./words.js";

const PAUSE_MS = 2000; // keys further apart than this are not one code
const TAKES_TEXT = "input:not([type=checkbox], [type=range], [type=file]), textarea, select";

let taker = null; // of the view that is open

/** A view that takes no scans of its own leaves them to `otherwise`. */
export function hearScans(otherwise) {
  let [typed, lastKey] = ["", 0];
  function hear(event) {
    const isShortcut = event.metaKey || event.ctrlKey !== event.altKey; // both together are AltGr
    if (event.target.matches(TAKES_TEXT) || isShortcut) return;
    if (event.timeStamp - lastKey > PAUSE_MS || event.key === "Escape") typed = "";
    if ([...event.key].length === 1 && (typed || event.key !== " ")) {
      [typed, lastKey] = [typed + event.key, event.timeStamp];
    } else if (typed && (event.key === "Enter" || event.key === "Tab")) {
      if (!isAsking(typed.trim())) (taker ?? otherwise)(typed.trim());
      typed = "";
    } else return;
    // The key was the scanner's, and must not press the button that has the focus.
    event.preventDefault();
    event.stopPropagation();
  }
  addEventListener("keydown", hear, { capture: true });
}

/** A question must not be answered, or swept away, by a scan. */
function isAsking(code) {
  const dialog = document.querySelector("dialog[open]");
  if (!dialog?.querySelector(".buttons .primary")) {
    dialog?.close();
    return false;
  }
  dialog.querySelector(".complaint").textContent =
    `The scan of ${code} was not recorded. Answer this first, or go back.`;
  buzz();
  return true;
}

/**
 * Takes every scan until `left` fires, and has a field for a label that will not scan. `reportOf` gets the code, and
 * gives the report for the outbox. The panel shows what became of each, large enough to be read from the rack.
 */
export function scanPanel(place, reportOf, hint, left) {
  const input = h("input", { "aria-label": "Code or id", placeholder: "Scan, or type an id", autocomplete: "off" });
  const shown = h("div", { role: "alert" });

  function tell(tone, words, more) {
    update(shown, h(`p.verdict.${tone}`, tone === "plain" ? words : h("strong", words), more && h("span", more)));
  }

  const kept = ({ words }) => tell("waiting", `◔ ${words} is kept`, "It is sent once the server answers.");

  function hear(item, { report, error }) {
    if (report) {
      const [first, ...more] = [
        ...withoutToday(report.text).split(/(?<=\.) (?=[A-Z])/),
        ...report.warnings.map(sentence),
      ];
      tell(report.warnings.length ? "warn" : report.changed ? "good" : "info", `✓ ${first}`, more.join(" "));
    } else if (error) {
      tell(
        "bad",
        "✕ Stop",
        sentence(withoutToday(error.message).replace("say so (--changed-over)", "press Changeover done")),
      );
      shown.scrollIntoView({ block: "nearest" });
      buzz();
    } else kept(item);
  }

  function report(item) {
    send({ ...item, place });
    if (isWaiting()) kept(item);
    else tell("waiting", `… ${item.words}`);
  }

  const take = (code) => code && report(reportOf(code));
  function submit(event) {
    event.preventDefault();
    take(input.value.trim());
    input.value = "";
  }
  input.onkeydown = (event) => event.key === "Tab" && input.value && submit(event);
  taker = take;
  left.addEventListener("abort", () => {
    taker = null;
  });
  followAnswers(place, hear, left);
  const clear = () => tell("plain", hint);
  clear();
  return { element: h("div.scan", shown, h("form", { onsubmit: submit }, input)), report, clear };
}

const sentence = (text) => `${capital(text)}.`;

let sound = null;

/** Whoever scans is looking at the door, not at the screen. */
function buzz() {
  sound ??= new AudioContext();
  const [tone, volume] = [
    new OscillatorNode(sound, { type: "square", frequency: 196 }),
    new GainNode(sound, { gain: 0.2 }),
  ];
  tone.connect(volume).connect(sound.destination);
  tone.start();
  tone.stop(sound.currentTime + 0.6);
  navigator.vibrate?.(600);
}
