// A lane for each order: its coats one under the other, the drying after each, its due time and its slack.

import { lookOf } from "../operations.js";
import { expected, outlookOf, slackWords } from "../orders.js";
import { dueTime } from "../times.js";
import { clipped, dotted } from "../words.js";
import { drying } from "./paint.js";

const ROW = 52; // pixels
const PADDING = 5;
const TALLEST_STAGE = 20;

export const BY_ORDER = {
  hint: "Click an order to see its coats, or use the arrow keys and Enter.",
  height: ROW,
  namesWidth: 136,
  of: (chart) => chart.orders,
  lastCycle: ({ timeline }) => timeline.last + 1,
  heading(_, { name, order }) {
    const [tone, words] = outlookOf(order);
    const isAmiss = tone === "bad" || (tone === "warn" && order.verdict !== "tight");
    return [clipped(name, 13), clipped((!isAmiss && slackWords(order)) || words, 20), INKS[tone] ?? "faint"];
  },
  pick: ({ name }) => ({ order: name }),
  extentAt: (_, cycle) => [cycle, cycle],
  words: ({ name, order }) =>
    `${name}: ${dotted(`ready ${expected(order)}`, dueTime(order) && `due ${dueTime(order)}`, slackWords(order), outlookOf(order)[1])}`,
  paintCoats(scene) {
    for (const [at, { name, order }] of scene.seen) {
      const { selected, chart, lanes, top, width, box } = scene;
      if (name === (selected?.order ?? chart.doors.get(selected?.part)?.[0].order))
        box("accent-wash", lanes.namesWidth, top(at), width, ROW);
      stages(scene, top(at), chart.stagesOf(name));
      slack(scene, top(at), order);
    }
  },
  paintMarks(scene) {
    const { seen, cursor, lanes, top, width, outline } = scene;
    for (const [at, { order }] of seen) due(scene, top(at), order);
    if (cursor) outline("ink", 2, lanes.namesWidth + 1, top(cursor.lane) + 1, width - lanes.namesWidth - 2, ROW - 2);
  },
};

const INKS = { bad: "bad", warn: "warn" };

function stages(scene, laneTop, all) {
  const { from, to, left, right, box, write, outline, pen } = scene;
  const step = Math.min(TALLEST_STAGE, (ROW - 2 * PADDING) / all.length);
  for (const [at, { spells, rows, dry }] of all.entries()) {
    const [y, high] = [laneTop + (ROW - step * all.length) / 2 + at * step, Math.max(1, step - 1)];
    if (dry) drying(scene, right(rows.at(-1).cycle), right(dry.place), y, high, dry.seconds);
    box("edge", left(spells[0].first), y + high / 2, right(rows.at(-1).cycle) - left(spells[0].first), 1);
    for (const spell of spells.filter(({ first, cycle }) => cycle >= from && first <= to)) {
      const [x, look] = [left(spell.first), lookOf(spell.operation)];
      const wide = Math.max(1, right(spell.cycle) - x);
      box("paper", x, y, wide, high);
      pen.globalAlpha = spell.isPainted ? 0.3 : 1;
      box(look.colour, x, y, wide, high);
      outline("edge", 1, x + 0.5, y + 0.5, wide - 1, high - 1);
      pen.globalAlpha = 1;
      if (high >= 12 && wide >= 8 * look.mark.length + 2)
        write(look.mark, x + wide / 2, y + high / 2 + 0.5, { ink: spell.isPainted ? "faint" : look.ink, font: "10px" });
    }
  }
}

/** A bar from being dry to being due. It is red where the order is late. */
function slack({ right, box }, y, order) {
  if (order.slack_cycles === null) return;
  const [dry, dueAt] = [right(order.dry_cycle), right(order.due_cycle)];
  const tone = { late: "bad", tight: "warn-edge" }[order.verdict] ?? "good";
  box(tone, Math.min(dry, dueAt), y + ROW - PADDING, Math.abs(dueAt - dry), 3);
  box(tone, dry - 1, y + ROW - PADDING - 4, 2, 7);
}

/** A due time beyond the window is written at its edge, on paper, since coats may lie there. */
function due({ right, width, box, write, widthOf }, y, order) {
  if (order.due_cycle === null) return;
  const [x, ink] = [right(order.due_cycle), order.verdict === "late" ? "bad" : "ink"];
  if (x > width) {
    const words = `due ${dueTime(order)} →`;
    box("paper", width - widthOf(words, "11px") - 10, y + 2, width, 15);
    return write(words, width - 6, y + 10, { ink, font: "11px", align: "right" });
  }
  box(ink, x - 1, y + 4, 2, ROW - 6);
  write("▼", x, y + 7, { ink, font: "11px" });
}
