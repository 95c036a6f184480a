// How a day or a week went. The address says which: "#/review/2027-03-01", or "#/review/week/2027-03-01".

import { fetchFile, get, save } from "../api.js";
import { button, h, update } from "../dom.js";
import { showFailure } from "../report.js";
import { boothsCard } from "../review/booths.js";
import { ordersCard } from "../review/orders.js";
import { repaintsCard } from "../review/repaints.js";
import { following } from "../status.js";
import { lengthOf, timeOf } from "../times.js";
import { number } from "../words.js";

const DAY_MS = 24 * 3600_000;
const DATES = new Intl.DateTimeFormat("en-GB", { weekday: "short", day: "numeric", month: "long", timeZone: "UTC" });

export function reviewView(root, rest, left) {
  const [week, day] = [rest.startsWith("week"), rest.match(/\d{4}-\d\d-\d\d/)?.[0]];
  const query = { week, ...(day && { day }) };
  root.append(h("p.empty", "Loading the review…"));

  function show(review) {
    const isBlank = !review.cycles.length && !review.orders.length && !review.repaints.length && !review.overdue.length;
    update(
      root,
      h(
        "div.review.stack",
        heading(review, week, query),
        isBlank
          ? h("p.card.empty", `Nothing was reported ${week ? "in this week" : "on this day"}.`)
          : [figures(review), ordersCard(review), boothsCard(review), repaintsCard(review)],
      ),
    );
  }

  return following(() => get("review", query), show, left);
}

function heading({ first_day: first, last_day: last, today, since, since_day: sinceDay }, week, query) {
  const address = (isWeek, day) => `#/review/${isWeek ? "week/" : ""}${day}`;
  const later = (day, days) => new Date(Date.parse(day) + days * DAY_MS).toISOString().slice(0, 10);
  const go = (words, label, to, more) =>
    button(words, () => location.assign(to), { class: "small", "aria-label": label, "data-repeats": true, ...more });
  const [unit, within] = [week ? "week" : "day", first <= today && today <= last ? today : first];
  const download = () => fetchFile("review", { ...query, format: "xlsx" }).then(({ file }) => save(file), showFailure);
  return h(
    "section.card.row.spread",
    h(
      "div",
      h("h1", `Review of ${DATES.formatRange(new Date(first), new Date(last))}`),
      h(
        "p.note",
        since
          ? `From what was reported. The records reach back to ${timeOf(since)}${sinceDay === today ? " today" : ""}.`
          : "There are no records yet.",
      ),
    ),
    h(
      "div.row",
      go("Day", null, address(false, within), { "aria-pressed": String(!week) }),
      go("Week", null, address(true, within), { "aria-pressed": String(week) }),
      go("←", `The ${unit} before`, address(week, later(first, -1)), { disabled: !since || first <= sinceDay }),
      go("→", `The ${unit} after`, address(week, later(last, 1)), { disabled: last >= today }),
      button("Download workbook", download, { class: "small" }),
    ),
  );
}

function figures({ orders, on_time: onTime, late, overdue, workstations, repaints, cycles }) {
  const sum = (key) => workstations.reduce((total, booth) => total + booth[key], 0);
  const all = sum("painting") + sum("changing") + sum("stopped") + sum("idle");
  const promised = onTime + late;
  const figure = (tone, value, words) => h(`div.card.key-figure.${tone}`, h("strong", value), h("span", words));
  return h(
    "div.key-figures",
    promised
      ? figure(late || overdue.length ? "bad" : "good", `${number(onTime)} of ${number(promised)}`, "orders on time")
      : figure("plain", number(orders.length), `${orders.length === 1 ? "order" : "orders"} dry`),
    figure("info", number(orders.reduce((total, order) => total + order.doors, 0)), "doors in finished orders"),
    figure(
      "info",
      all ? `${Math.round((100 * sum("painting")) / all)}%` : "–",
      `painting, in ${lengthOf(cycles.length)} of work`,
    ),
    figure(repaints.length ? "warn" : "good", number(repaints.length), repaints.length === 1 ? "repaint" : "repaints"),
  );
}
