// A scanner types its code as a keyboard does, and ends with Enter or Tab. Nobody has to click a field first.

import { h, update } from "./dom.js";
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
      document.querySelector("dialog")?.close();
      (taker ?? otherwise)(typed.trim());
      typed = "";
    } else return;
    // The key was the scanner's, and must not press the button that has the focus.
    event.preventDefault();
    event.stopPropagation();
  }
  addEventListener("keydown", hear, { capture: true });
}

/**
 * Takes every scan until `left` fires, and has a field for a label that will not scan.
 * `judge` gets the code and gives a verdict: [tone, words, more words].
 */
export function scanPanel(judge, hint, left) {
  const input = h("input", { "aria-label": "Code or id", placeholder: "Scan, or type an id", autocomplete: "off" });
  const shown = h("div", { role: "alert" });
  let turns = Promise.resolve();

  function tell([tone, words, more]) {
    update(shown, h(`p.verdict.${tone}`, tone === "bad" ? h("strong", words) : words, more && h("span", more)));
    if (tone !== "bad") return;
    shown.scrollIntoView({ block: "nearest" });
    buzz();
  }

  /** One after the other, however fast the scans come. */
  function carryOut(work) {
    turns = turns.then(work).then(tell, (error) => tell(["bad", "✕ Not confirmed", capital(error.message)]));
  }

  const take = (code) => code && carryOut(() => judge(code));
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
  const clear = () => tell(["plain", hint]);
  clear();
  return { element: h("div.scan", h("form", { onsubmit: submit }, input), shown), carryOut, clear };
}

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
