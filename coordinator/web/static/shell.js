// What surrounds every view: the line's state, the actions, and whatever is wrong.

import { post } from "./api.js";
import { askRushPart } from "./dialogs/rush.js";
import { askPartList } from "./dialogs/upload.js";
import { button, h, update } from "./dom.js";
import { actNow, showFailure } from "./report.js";
import { isCurrent, refresh, status, workstationNames } from "./status.js";
import { capital, clock } from "./words.js";

export function drawShell(view, atBooth) {
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === `#/${view}` ? "page" : null;
  document.body.classList.toggle("stale", status.line !== null && !isCurrent());
  const [tone, text] = state();
  update(
    document.querySelector("#state"),
    status.name && h("span.name", `Line ${status.name}`),
    h(`span.tag.${tone}`, text),
  );
  update(document.querySelector("#toolbar"), !atBooth && actions(), !atBooth && status.demo && demo(status.demo));
  update(
    document.querySelector("#banners"),
    troubles().map(([title, detail]) => h("p.banner", h("strong", title), " ", detail)),
  );
}

function state() {
  if (!status.loaded) return ["plain", "… Connecting"];
  if (!status.connected) return ["bad", "✕ Disconnected"];
  if (status.line_trouble) return status.set_up ? ["bad", "✕ No blackboard"] : ["plain", "○ Not set up"];
  if (status.line.settled) return ["good", "✓ Plan settled"];
  return status.live_agents.length ? ["warn", "⇄ Negotiating"] : ["warn", "! Waiting for agents"];
}

function actions() {
  const disabled = !isCurrent();
  return h(
    "div.row",
    { role: "group", "aria-label": "Actions" },
    button("Add part list", () => askPartList(), { class: "primary", disabled }),
    button("Add rush part", askRushPart, { disabled }),
    button("Open gate", () => actNow("Opening the gate…", "gate"), { disabled }),
    button("End cycle", () => actNow("Ending the cycle…", "advance"), { disabled }),
  );
}

function demo({ running, news }) {
  const toggle = () => post("demo", { running: !running }).then(refresh, showFailure);
  return h(
    "div.demo",
    h(
      "p",
      { title: running && news },
      h("strong", running ? "Example shift: " : "Paused. "),
      running ? news : "The line is yours.",
    ),
    button(running ? "Pause" : "Resume", toggle, { disabled: !status.connected }),
  );
}

function troubles() {
  const age = status.line ? ` This is the line as it was at ${clock(status.seen)}.` : "";
  if (!status.connected)
    return [["The server does not answer.", `Planning does not depend on it. Still trying.${age}`]];
  const found = [];
  if (status.line_trouble && status.set_up)
    found.push(["The blackboard cannot be read.", capital(status.line_trouble) + age]);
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
