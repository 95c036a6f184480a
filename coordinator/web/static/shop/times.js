// The forms about time: the pace of the line, and the calendar.

import { h, options } from "../dom.js";
import { capital, span } from "../words.js";
import {
  addButton,
  entry,
  faultsAt,
  labelled,
  removeButton,
  rows,
  section,
  setting,
  textInput,
  tick,
} from "./controls.js";
import { draft } from "./draft.js";
import { keysOf, newTable, put, tableAt, valueAt } from "./tables.js";

const DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

export function lineForm(shop) {
  const line = valueAt(shop, "line");
  const own = (name, label, hint, placeholder) => setting(line, "line", name, label, { hint, placeholder });
  const marginSeconds = valueAt(line, "margin") * valueAt(line, "cycle_seconds");
  const margin = marginSeconds ? `That is ${span(marginSeconds)} of work.` : "Leave time for one repaint.";
  return section(
    "The line",
    "A cycle is the time that a booth needs for the shortest coat.",
    null,
    h(
      "div.settings",
      own("cycle_seconds", "Seconds in a cycle", "Drying and the calendar need it."),
      own("gate_every", "Cycles between gate openings", "Doors go in and out only then.", "5"),
      own("buffer", "Doors in a booth’s queue", "At least the cycles between openings.", "10"),
      own("rack", "Places on the rack", "From a door’s first coat until it is dry.", "any"),
      own("margin", "Margin in cycles", `How early each order should be dry. ${margin}`, "0"),
    ),
  );
}

let putAside = null;

export function calendarForm(shop) {
  const calendar = valueAt(shop, "calendar");
  const keep = (isOn) => {
    putAside = calendar ?? putAside ?? structuredClone(valueAt(draft.base.bare, "calendar"));
    put(shop, "calendar", isOn ? putAside : undefined);
  };
  return section(
    "Calendar",
    "When the shop works. Without it, Paintline counts in cycles and knows no dates.",
    "calendar",
    tick("Plan by the clock", Boolean(calendar), keep),
    calendar && [zone(calendar), h("h3", "Hours"), week(calendar), h("h3", "Holidays and overtime"), days(calendar)],
  );
}

function zone(calendar) {
  const set = (name) => put(calendar, "timezone", name);
  const key = "calendar.timezone";
  return labelled(
    "Time zone",
    textInput("Time zone", valueAt(calendar, "timezone"), set, { key, list: "zones" }),
    faultsAt(key),
  );
}

export const zoneList = () => h("datalist", { id: "zones" }, options(Intl.supportedValuesOf("timeZone")));

function week(calendar) {
  const hours = tableAt(calendar, "hours");
  const row = (pair) => {
    const [chosen, key] = [daysOf(pair[0]), `calendar.hours.${pair[0]}`];
    const toggle = (day) => (isOn) => {
      pair[0] = DAYS.filter((each) => (each === day ? isOn : chosen.includes(each))).join(",");
    };
    const boxes = DAYS.map((day) => tick(capital(day), chosen.includes(day), toggle(day)));
    return entry(
      key,
      h("div.weekdays", { role: "group", "aria-label": "Days" }, boxes),
      spans("Hours", pair, key),
      removeButton("these hours", hours.pairs, pair),
    );
  };
  const freeDay = () => DAYS.find((day) => !keysOf(hours).flatMap(daysOf).includes(day)) ?? "";
  return [
    rows(
      hours.pairs.map(row),
      addButton("Add other days", () => hours.pairs.push([freeDay(), ["06:00-12:00"]])),
    ),
    faultsAt("calendar.hours"),
    h("p.note", "A night shift counts on past midnight: 22:00-26:00, 26:30-30:00."),
  ];
}

/** From "mon-fri" or "mon,wed". */
const daysOf = (key) =>
  key.split(",").flatMap((run) => {
    const ends = run.split("-").map((day) => DAYS.indexOf(day));
    return DAYS.slice(ends[0], ends.at(-1) + 1);
  });

function spans(label, pair, key) {
  const set = (text) => pair.splice(1, 1, text.match(/[^,;\s][^,;]*/g) ?? []);
  return textInput(label, pair[1].join(", "), set, { key, class: "spans", placeholder: "Closed" });
}

function days(calendar) {
  const [holidays, dates] = [valueAt(calendar, "holidays") ?? [], valueAt(calendar, "dates") ?? newTable()];
  const day = (label, value, set, required) => textInput(label, value, set, { type: "date", required });
  const holiday = (run, at) => {
    const [first, last] = run.split("..");
    const set = (from, to) => holidays.splice(at, 1, to ? `${from}..${to}` : from);
    return entry(
      null,
      h("span.note", "Closed"),
      day("First day off", first, (value) => set(value, last), true),
      h("span.note", "until"),
      day("Last day off", last, (value) => set(first, value)),
      removeButton("this holiday", holidays, run),
    );
  };
  const date = (pair) =>
    entry(
      `calendar.dates.${pair[0]}`,
      day("Day with other hours", pair[0], (value) => pair.splice(0, 1, value), true),
      spans("Hours of that day", pair, `calendar.dates.${pair[0]}`),
      removeButton("this day", dates.pairs, pair),
    );
  const today = new Date().toLocaleDateString("sv-SE"); // Swedish has the order of ISO 8601
  return [
    rows(
      holidays.map(holiday),
      faultsAt("calendar.holidays"),
      addButton("Add a holiday", () => put(calendar, "holidays", [...holidays, today])),
    ),
    rows(
      dates.pairs.map(date),
      addButton("Add a day with other hours", () => tableAt(calendar, "dates").pairs.push(["", ["06:00-12:00"]])),
    ),
  ];
}
