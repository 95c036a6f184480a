// What is drying, when it is dry, what comes next, and how full the rack is and will be.

import { get } from "../api.js";
import { partButton } from "../dialogs/part.js";
import { button, h, meter, svg, table, update } from "../dom.js";
import { groupBy } from "../groups.js";
import { operationTag } from "../operations.js";
import { searchAddress } from "../orders.js";
import { following } from "../status.js";
import { timeOf, timeOrCycle } from "../times.js";
import { counted, dotted, listed, number } from "../words.js";

const [ORDERS_SHOWN, DOORS_SHOWN] = [40, 8];

export function rackView(root, _, left) {
  const unfolded = new Set();
  let most = ORDERS_SHOWN;
  const unfold = (key) => () => {
    unfolded.add(key);
    draw();
  };
  const showMore = () => {
    most += ORDERS_SHOWN;
    draw();
  };

  function doorsCell(key, doors) {
    const shown = unfolded.has(key) || doors.length <= DOORS_SHOWN + 1 ? doors : doors.slice(0, DOORS_SHOWN);
    const more = doors.length - shown.length;
    return h(
      "div.doors",
      shown.map(({ part }) => partButton(part)),
      more > 0 && button(`and ${number(more)} more`, unfold(key), { class: "link more" }),
    );
  }

  function orderCard([order, doors]) {
    const wet = doors.filter((door) => !door.dry);
    const rows = [...groupBy(doors, likeness)].map(([key, alike]) => [...cells(alike), doorsCell(key, alike)]);
    return h(
      "section.card",
      h(
        "div.row.heading",
        h("h2", h("a.name", { href: searchAddress(order) }, order)),
        h("span.note", dotted(counted(doors.length, "door"), wet.length ? `${number(wet.length)} wet` : "all dry")),
      ),
      h("div.list.rack", table(["State", "Has had", "Next", "Doors"], rows)),
    );
  }

  function show(rack) {
    const orders = [...groupBy(rack.doors, (door) => door.order)];
    update(
      root,
      h(
        "div.stack",
        h("section.card.fullness", figures(rack), forecast(rack)),
        orders.slice(0, most).map(orderCard),
        orders.length > most && button(`Show more of the ${number(orders.length)} orders`, showMore),
        !orders.length && h("p.card.empty", "No door is drying, or waiting for its next coat."),
      ),
    );
  }

  const draw = following(() => get("rack"), show, left);
  return draw;
}

const likeness = (door) =>
  JSON.stringify(
    ["order", "coat", "coats", "operation", "dry", "next_operation", "inside", "held"].map((name) => door[name]),
  );

function cells(doors) {
  const [{ coat, coats, operation, dry, inside, held, next_operation: next }] = doors;
  const byCycle = (field) => doors.filter((door) => door[field]).sort((one, other) => one[field] - other[field]);
  const [wet, planned] = [byCycle("dry_cycle"), byCycle("next_cycle")];
  const dryAt = (door) => (door.dry_at ? `by ${timeOf(door.dry_at)}` : `after cycle ${door.dry_cycle}`);
  const [soonest, latest] = dry ? [] : [dryAt(wet[0]), dryAt(wet.at(-1))];
  const booths = listed([...new Set(planned.map((door) => door.next_workstation))].sort());
  const when = planned.length > 0 && `first by ${timeOrCycle(planned[0].next_at, planned[0].next_cycle)}`;
  return [
    [
      dry ? h("span.tag.good", "✓ Dry") : h("span.tag.wet", "◔ Wet"),
      " ",
      inside && h("span.tag.plain", "Inside"),
      held && h("span.tag.warn", "! Held"),
      !dry && h("div.note", `Dry ${soonest === latest ? latest : `${soonest}, the last ${latest}`}`),
    ],
    [operationTag(operation), h("div.note", coat ? `coat ${coat} of ${coats}` : "a coat that failed")],
    next === null ? "Dispatch" : [operationTag(next), h("div.note", dotted(booths, when) || "no place yet")],
  ];
}

function figures({ taken, places, peak, peak_at: time, peak_cycle: cycle, doors }) {
  const wet = doors.filter((door) => !door.dry).length;
  const tone = places !== null && taken >= places ? "warn" : "info";
  return h(
    "div.stack",
    h("h1", "Rack"),
    h(
      "p.taken",
      h("strong", number(taken)),
      places === null ? " on the rack" : ` of ${counted(places, "place")} taken`,
    ),
    places !== null && meter(Math.min(taken, places), places, tone),
    h(
      "p.note",
      dotted(
        `${number(wet)} wet`,
        `${number(doors.length - wet)} dry`,
        taken > doors.length && `${number(taken - doors.length)} coming or going`,
        peak > taken && `fills to ${number(peak)} by ${timeOrCycle(time, cycle)}`,
      ),
    ),
  );
}

/** A step for each change. Nights and breaks take no cycles, so they take no room. */
function forecast({ forecast: steps, places, peak }) {
  if (steps.length < 2) return null;
  const [first, last, top] = [steps[0], steps.at(-1), 1.05 * Math.max(peak, places ?? 0, 1)];
  const x = ({ cycle }) => ((1000 * (cycle - first.cycle)) / (last.cycle - first.cycle)).toFixed(1);
  const y = (doors) => (100 - (100 * doors) / top).toFixed(1);
  const outline = `M0 100${steps.map((step) => `H${x(step)}V${y(step.doors)}`).join("")}V100Z`;
  const label = `The doors on the rack from now on. The most is ${number(peak)}.`;
  return h(
    "figure",
    h(
      "figcaption.row.spread.note",
      h("span", "How full it will be"),
      h("span", places === null ? `at most ${number(peak)}` : `┄ ${counted(places, "place")}`),
    ),
    svg(
      "svg",
      { viewBox: "0 0 1000 100", preserveAspectRatio: "none", role: "img", "aria-label": label },
      svg("path.doors", { d: outline }),
      places !== null && svg("path.limit", { d: `M0 ${y(places)}H1000` }),
    ),
    h("div.row.spread.note", h("span", "now"), h("span", timeOrCycle(last.at, last.cycle))),
  );
}
