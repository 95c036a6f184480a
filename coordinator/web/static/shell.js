// What surrounds every view: the line's state, the actions, and whatever is wrong.

import { demoIntroduction, demoSwitch } from "./demo.js";
import { operator } from "./device.js";
import { askWhoWorksHere } from "./dialogs/device.js";
import { askQuote } from "./dialogs/quote.js";
import { askRushPart } from "./dialogs/rush.js";
import { endCycles } from "./dialogs/unscanned.js";
import { askPartList } from "./dialogs/upload.js";
import { button, h, update } from "./dom.js";
import { isStalled } from "./outbox.js";
import { outboxBanners } from "./outbox_banners.js";
import { drawFooter } from "./report.js";
import { may } from "./role.js";
import { isCurrent, status, workstationNames } from "./status.js";
import { clock, periodOf } from "./times.js";
import { capital } from "./words.js";

export function drawShell(view, atBooth) {
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === `#/${view}` ? "page" : null;
  document.querySelector('nav a[href="#/rack"]').hidden = !status.line?.rack;
  document.body.classList.toggle("at-booth", atBooth);
  document.body.classList.toggle("stale", status.line !== null && !isCurrent());
  const [tone, text] = state();
  update(
    document.querySelector("#state"),
    status.name && h("span.name", `Line ${status.name}`),
    h(`span.tag.${tone}`, text),
    button(operator() || "Your name", askWhoWorksHere, { title: "Your name, and this screen’s colours" }),
  );
  update(
    document.querySelector("#toolbar"),
    !atBooth &&
      status.line && [
        cycle(status.line, view),
        arrivals(),
        status.demo && may("demo") && [demoSwitch(status.demo), view === "line" && demoIntroduction(status.demo)],
      ],
  );
  drawFooter(!atBooth);
  update(
    document.querySelector("#banners"),
    troubles().map(([title, detail]) => h("p.banner", h("strong", title), " ", detail)),
    outboxBanners(),
  );
}

function state() {
  if (!status.loaded) return ["plain", "… Connecting"];
  if (!status.connected) return ["bad", "✕ Disconnected"];
  if (status.slow || isStalled()) return ["warn", "! No answer"];
  if (status.line_trouble) return status.set_up ? ["bad", "✕ Out of date"] : ["plain", "○ Not set up"];
  if (status.line.settled) return ["good", "✓ Up to date"];
  return status.live_agents.length ? ["warn", "⇄ Planning"] : ["warn", "! Not planning"];
}

/** No cycle ends while the gate is due, so no door counts as painted before somebody has seen its loading list. */
function cycle(line, view) {
  const [inProgress, isDue] = [line.cycle + 1, line.gate_due <= line.cycle];
  const end = (waiting, more) => () => endCycles(waiting, { cycle: inProgress, to_gate: true, ...more });
  const offered = { disabled: !isCurrent() || isDue, title: isDue && "The gate must open first" };
  const hasWork = line.parts.planned + line.parts.painted + line.parts.loaded > 0;
  const [begins] = line.starts;
  const ends = begins && Date.parse(begins) + 1000 * line.cycle_seconds;
  return h(
    "div.row",
    h("p.cycle", { title: "The cycle in progress" }, capital(periodOf(inProgress, inProgress, begins, ends))),
    may("advance") && [
      button("End cycle", end("Ending the cycle…", { cycles: 1 }), offered),
      isDue && hasWork && view !== "gate"
        ? h("a.button.primary", { href: "#/gate" }, "Load the gate")
        : button("Run to the gate", end("Running up to the gate…"), offered),
    ],
  );
}

function arrivals() {
  const disabled = !isCurrent();
  return h(
    "div.row",
    may("batches") && [
      button("Add part list", () => askPartList(), { disabled }),
      button("Add rush door", askRushPart, { disabled }),
    ],
    button("Quote", askQuote, { disabled, title: "When could a further kitchen be ready?" }),
  );
}

function troubles() {
  const age = status.line ? ` This is the line as it was at ${clock(status.seen)}.` : "";
  if (!status.connected)
    return [["The server does not answer.", `Planning does not depend on it. Still trying.${age}`]];
  if (status.slow && status.loaded) return [["The server is slow to answer.", `Still waiting.${age}`]];
  const found = [];
  if (status.line_trouble && status.set_up)
    found.push(["The line cannot be read.", capital(status.line_trouble) + age]);
  if (status.broker_trouble) found.push(["No traffic can be heard.", capital(status.broker_trouble)]);
  if (isCurrent()) {
    const absent = workstationNames().filter((name) => !status.live_agents.includes(name));
    if (!status.live_agents.length && status.broker_trouble) {
      found.push(["No agent answers.", "They need RabbitMQ too. Events are recorded, and planned once they are back."]);
    } else if (!status.live_agents.length) {
      found.push([
        "No agent is running.",
        ["Events are recorded, but nothing is planned until you run ", h("code", "paintline up SHOP"), "."],
      ]);
    } else if (absent.length) {
      found.push([`No agent answers for ${absent.join(", ")}.`, "The others plan without it."]);
    }
  }
  return found;
}
