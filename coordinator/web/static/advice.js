// What the server finds by planning on a copy of the line. That takes seconds, so it is asked for sparingly.

import { get } from "./api.js";
import { openDialog } from "./dialogs/dialog.js";
import { button, h } from "./dom.js";
import { act } from "./report.js";
import { isCurrent, status } from "./status.js";
import { isGateDue } from "./workstations.js";

const CALM_MS = 3000; // a line that changes more often would outdate each answer
const THINK_MS = 120_000;

const earlyGate = async () => (await get("gate/early", [], THINK_MS)).early_gate;

/** A paragraph that fills itself in. */
function awaited(waiting, words) {
  const told = h("p.explanation.lines", { "aria-live": "polite" }, waiting);
  words.catch((error) => `There is no answer: ${error.message}`).then((text) => told.replaceChildren(text));
  return told;
}

export function explainOrder(name) {
  const words = get("explain/order", { name }, THINK_MS).then(({ text }) => text);
  openDialog({ title: `Order ${name}`, content: awaited("Working it out…", words) });
}

export const whyButton = ({ order }) =>
  button("Why?", () => explainOrder(order), { class: "link", "aria-label": `Why? Explain order ${order}` });

export function askOpenEarly() {
  const gain = earlyGate().then((found) => found?.text ?? "As the plan stands, opening it now would gain nothing.");
  openDialog({
    title: "Open the gate early?",
    confirm: "Open it now",
    danger: true,
    content: [
      awaited("Working out what that would gain…", gain),
      h("p", "The queues are planned again from this cycle, so load by the list that follows."),
    ],
    submit: () => act("gate").then(() => location.assign("#/gate")),
  });
}

/**
 * Gives what an early opening would gain, or null. It asks only where somebody is kept waiting, once for each plan,
 * and calls `onAnswer` when it knows.
 */
export function watchEarlyGate(onAnswer, left) {
  let [answer, asked, pause] = [null, null, null];
  left.addEventListener("abort", () => clearTimeout(pause));
  return () => {
    const { negotiation, now, settled, parts, urgent_waiting: urgent, late_orders: late } = status.line;
    if (!(isCurrent() && settled && !isGateDue() && parts.planned && (urgent || late || !parts.loaded))) return null;
    const found = answer?.negotiation === negotiation ? answer.found : null;
    const question = `${negotiation} ${found && now.slice(0, 16)}`; // its clock time slips by the minute
    async function ask() {
      answer = { negotiation, found: await earlyGate().catch(() => null) };
      if (!left.aborted) onAnswer();
    }
    if (question !== asked) {
      clearTimeout(pause);
      [asked, pause] = [question, setTimeout(ask, CALM_MS)];
    }
    return found;
  };
}
