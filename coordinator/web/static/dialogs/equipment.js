import { button, field, h } from "../dom.js";
import { act, actNow } from "../report.js";
import { may } from "../role.js";
import { isCurrent } from "../status.js";
import { hasClock, lengthOf, whenField } from "../times.js";
import { capital, counted } from "../words.js";
import { isBegun, stopWords } from "../workstations.js";
import { askFirst } from "./dialog.js";
import { askWhatIf } from "./what_if.js";

export function stopAndStart(booth) {
  if (!may("station/down")) return [];
  const { name } = booth;
  const offered = (verb, look) => ({ class: look, "aria-label": `${verb} ${name}`, disabled: !isCurrent() });
  return [
    booth.state === "down" &&
      button("Start", () => actNow(`Starting ${name}…`, "station/up", { name }), offered("Start", "small primary")),
    booth.state === "down"
      ? button("Edit", () => askStop(booth), offered("Edit the stop of", "small"))
      : button("Stop", () => askStop(booth), offered("Stop", "small danger")),
  ];
}

export function askStop({ name, stops }) {
  const known = (stop) =>
    h(
      "li.row.spread",
      capital(stopWords(stop)),
      button(isBegun(stop) ? "Start now" : "Withdraw", () =>
        dialog.attempt(() => act("station/up", isBegun(stop) ? { name } : { name, from: stop.first })),
      ),
    );
  const dialog = askWhatIf({
    title: `Stop ${name}`,
    confirm: "Stop the booth",
    danger: true,
    content: [
      h("p", "The plan makes room for the stop. Doors that it displaces are planned again, loaded ones included."),
      h(
        "div.fields",
        field(
          `For how many cycles${hasClock() ? ` of ${lengthOf(1)}` : ""}?`,
          h("input", { name: "cycles", type: "number", min: 1, autofocus: true }),
        ),
        whenField("Or until", "until"),
        whenField("Not now, but from", "from"),
      ),
      h("p.note", "With no end, it stays stopped until somebody starts it."),
      stops.length > 0 && [h("h3", "Its stops so far"), h("ul.stack", stops.map(known))],
    ],
    request: ({ cycles, from, until }) => ({
      path: "station/down",
      body: { name, cycles: cycles ? Number(cycles) : null, from: from || null, until: until || null },
    }),
  });
}

export function breakOrMend({ name, copies, stocked, needed_by: parts }) {
  if (!may("tool/set")) return [];
  const disabled = !isCurrent();
  const left = copies > 1 ? `That leaves ${copies - 1} in use.` : `That leaves none for ${counted(parts, "door")}.`;
  const ask = () =>
    askFirst(`Is one ${name} broken?`, left, "Take it out of use", () => act("tool/set", { name, copies: copies - 1 }));
  const mend = () => actNow("Planning again…", "tool/set", { name, copies: copies + 1 });
  return [
    copies > 0 &&
      button("Mark broken", ask, { class: "small danger", "aria-label": `Mark broken: one ${name}`, disabled }),
    copies < Math.max(stocked, 1) &&
      button("Replace", mend, { class: "small", "aria-label": `Replace one ${name}`, disabled }),
  ];
}
