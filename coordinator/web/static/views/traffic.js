import { get } from "../api.js";
import { button, field, h, options, update } from "../dom.js";
import { workstationNames } from "../status.js";
import { clock } from "../times.js";
import { SIGNS } from "../traffic/kinds.js";
import { FLIGHT_MS, listen } from "../traffic/live.js";
import { createPlayer } from "../traffic/player.js";
import { capital, clipped, counted, duration, number } from "../words.js";

const TYPES = [...SIGNS.keys(), "claim", "book", "reset", "retry", "silent", "back", "settled"];
const EXAMPLE =
  "W1, W2 and W4 start with doors a, b and c, and W3 has none. Its request for b fails, but W4 can give up c and take d. " +
  "The real agents played this; press Play.";

export function trafficView(root, wanted, left) {
  let chosen = wanted === "paper" || /^\d+$/.test(wanted) ? wanted : "live";
  let [recent, shown, loaded, turn] = [null, null, null, 0];
  const player = createPlayer(holdStill, left);
  const strip = h("div.negotiations", { role: "group", "aria-label": "Negotiations" });
  const workstation = h("select", { name: "workstation" });
  const filters = h(
    "form.filters",
    { oninput: load, onsubmit: (event) => event.preventDefault(), "aria-label": "Filters" },
    field("Booth", workstation),
    field("Door", h("input", { name: "part", type: "search", placeholder: "Any id", autocomplete: "off" })),
    field("Type", h("select", { name: "type" }, h("option", { value: "" }, "All"), options(TYPES))),
  );
  const outcome = h("section.card.story", { hidden: true });
  root.append(
    h("h1.unseen", "Message traffic"),
    h("div.stack", h("div.card.chooser", strip, filters), outcome, player.element),
  );
  const conditions = () =>
    [...new FormData(filters)].map(([name, value]) => [name, value.trim()]).filter(([, value]) => value);

  function choose(choice) {
    chosen = choice;
    loaded = null;
    drawChoices();
    load();
  }

  /** Stepping leaves the live traffic, or the next negotiation would take this one away. */
  function holdStill() {
    if (chosen !== "live") return;
    chosen = shown;
    drawChoices();
  }

  async function load() {
    const id = chosen === "live" ? recent?.[0] && String(recent[0].id) : chosen;
    const [heard, query] = [recent?.find((one) => String(one.id) === id), conditions()];
    const [key, isExample] = [JSON.stringify([id, query]), id === "paper"];
    if (loaded === JSON.stringify([key, heard, recent === null])) return;
    loaded = JSON.stringify([key, heard, recent === null]);
    const mine = ++turn;
    let ifEmpty = "No step of this negotiation passes the filters.";
    if (!heard && !isExample) {
      if (recent === null) ifEmpty = "Loading…";
      else
        ifEmpty = id
          ? "That negotiation is no longer kept."
          : "Nothing has been negotiated since this server started. Add a part list, or open the paper’s example.";
    }
    const failed = (error) => {
      [ifEmpty, loaded] = [capital(error.message), null];
    };
    const replay = heard || isExample ? await get(`negotiations/${id}`, query).catch(failed) : null;
    if (mine !== turn) return;
    shown = id;
    tell(outcome, isExample ? null : replay?.story);
    player.load(replay, {
      key,
      isExample,
      isFiltered: query.length > 0,
      ifEmpty,
      summary: isExample ? EXAMPLE : heard && summary(heard),
    });
  }

  function drawChoices() {
    const choice = (id, title, note) =>
      button([h("strong", title), h("span", note)], () => choose(id), { "aria-pressed": String(chosen === id) });
    update(
      strip,
      choice("live", "● Live", "follow the latest"),
      choice("paper", "Figures 2 and 3", "the paper’s example"),
      recent?.map((heard) => choice(String(heard.id), timeOf(heard), subject(heard))),
    );
    const names = chosen === "paper" ? ["W1", "W2", "W3", "W4"] : workstationNames();
    const kept = workstation.value;
    update(workstation, h("option", { value: "" }, "All"), options(names));
    workstation.value = names.includes(kept) ? kept : "";
  }

  const passes = (message) =>
    conditions().every(([name, value]) =>
      ({ workstation: [message.from, message.to], part: message.parts, type: [message.type] })[name].includes(value),
    );

  listen(
    left,
    (message) => chosen === "live" && passes(message) && player.graph.fly(message, FLIGHT_MS),
    (list) => {
      recent = list;
      drawChoices();
      return load();
    },
  );
  load();
  return () => {
    drawChoices();
    player.draw();
  };
}

const timeOf = (heard) => clock(heard.time * 1000);

function subject({ drafted, door, messages, claimed }) {
  if (drafted) return "drafted by foresight";
  if (door) return `a place for ${clipped(door, 16)}`;
  return messages ? counted(messages, "message") : claimed ? "claims only" : "queues close up";
}

function tell(card, story) {
  card.hidden = !story?.who;
  if (card.hidden) return;
  const lines = story.lines.map((line) => h("li", line));
  update(card, h("h2", story.who), h("ul", { tabindex: 0, "aria-label": "Who took which door" }, lines));
}

function summary(heard) {
  const outcome = heard.settled ? `settled in ${duration(heard.seconds)}` : "has not settled";
  const claimed = `${number(heard.claimed)} claimed`;
  const facts = heard.messages
    ? `${counted(heard.messages, "message")}, ${claimed} and ${number(heard.handed_over)} handed over`
    : `${claimed}. No message was needed, as nothing changed hands`;
  return `Negotiation ${heard.number} ${outcome}: ${facts}.${heard.complete ? "" : " Some of its steps are missing."}`;
}
