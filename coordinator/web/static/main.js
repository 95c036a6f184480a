import { acceptDrops } from "./dialogs/upload.js";
import { h } from "./dom.js";
import { drawShell } from "./shell.js";
import { follow, status } from "./status.js";
import { boothsView, boothView } from "./views/booth.js";
import { lineView } from "./views/line.js";
import { planView } from "./views/plan.js";
import { trafficView } from "./views/traffic.js";
import { capital } from "./words.js";

// A view is given its element, the rest of the address and a signal that it was left. It returns its `draw`.
const VIEWS = new Map([
  ["line", lineView],
  ["plan", planView],
  ["traffic", trafficView],
  ["booths", (root, name) => (name ? boothView(root, name) : boothsView(root))],
]);

const main = document.querySelector("main");
let shown = null;

function route() {
  const [, name, rest = ""] = location.hash.match(/^#\/(\w+)(?:\/(.*))?$/) ?? [];
  try {
    if (VIEWS.has(name)) return [name, decodeURIComponent(rest)];
  } catch {
    // a mistyped address leads to the first view
  }
  return ["line", ""];
}

function draw() {
  const [name, rest] = route();
  drawShell(name, name === "booths" && rest !== "");
  document.title = `${name === "booths" && rest ? rest : capital(name)} · Paintline`;
  // The paper's example needs no line.
  const key = status.line || name === "traffic" ? `${name}/${rest}` : null;
  if (shown?.key !== key) {
    shown?.left.abort();
    const [root, left] = [h("div"), new AbortController()];
    main.replaceChildren(root);
    shown = { key, left, draw: key ? VIEWS.get(name)(root, rest, left.signal) : () => drawNothing(root) };
  }
  shown.draw();
}

function drawNothing(root) {
  const [title, advice] =
    status.set_up === false
      ? [
          "This line is not set up yet",
          ["Run ", h("code", "paintline up SHOP"), " or ", h("code", "paintline init SHOP"), "."],
        ]
      : ["The line cannot be read", "This page keeps trying."];
  root.replaceChildren(
    status.loaded
      ? h(
          "div.card.empty",
          h("h1", title),
          h("p", advice),
          h("p", h("a", { href: "#/traffic/paper" }, "Meanwhile, see how the agents negotiate")),
        )
      : h("p.empty", "Loading the line…"),
  );
}

addEventListener("hashchange", draw);
acceptDrops();
draw();
follow(draw);
