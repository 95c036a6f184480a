import { card, h, svg, table } from "../dom.js";
import { timeOf } from "../times.js";
import { capital, number, span } from "../words.js";

const DOINGS = { p: "painting", c: "changing", s: "stopped", i: "idle" };

export function boothsCard({ workstations, cycles, cycle_seconds: seconds }) {
  if (!cycles.length) return null;
  const amount = (count) => (count === 0 ? "–" : h("span.whole", seconds ? span(count * seconds) : number(count)));
  const cells = (booth) => [
    h("span.name", booth.workstation),
    strip(booth),
    ...Object.values(DOINGS).map((doing) => amount(booth[doing])),
  ];
  const [first, last] = [cycles[0], cycles.at(-1)].map(({ reported }) => timeOf(reported));
  const key = () => Object.values(DOINGS).map((doing) => h("span.operation", h(`span.doing.${doing}`), capital(doing)));
  return card(
    seconds ? "Each booth’s time" : "Each booth’s cycles",
    h("p.legend", key()), // for a screen that has no room for the headings
    h(
      "div.brief-table.booth-times",
      table(["Booth", `Reported ${first} to ${last}`, ...key()], workstations.map(cells)),
    ),
  );
}

/** What it did, cycle by cycle. The kinds differ in height too, so that the colour is never needed. */
function strip({ workstation, doings }) {
  const heights = { p: 10, c: 6, s: 3, i: 0.6 };
  const runs = [...doings.matchAll(/([pcsi])\1*/g)].map(({ 0: run, 1: letter, index }) =>
    svg(`rect.${DOINGS[letter]}`, { x: index, y: 10 - heights[letter], width: run.length, height: heights[letter] }),
  );
  const picture = { viewBox: `0 0 ${doings.length} 10`, preserveAspectRatio: "none", role: "img" };
  return svg("svg.strip", { ...picture, "aria-label": `What ${workstation} did, cycle by cycle` }, runs);
}
