import { followDevice } from "./device.js";
import { acceptDrops } from "./dialogs/upload.js";
import { h } from "./dom.js";
import { sendPending } from "./outbox.js";
import { learnRole, may } from "./role.js";
import { hearScans } from "./scanner.js";
import { drawShell } from "./shell.js";
import { follow, status } from "./status.js";
import { fillScreenOnTap, fitTablet } from "./tablet.js";
import { boothView } from "./views/booth.js";
import { boothsView } from "./views/booths.js";
import { gateView } from "./views/gate.js";
import { journalView } from "./views/journal.js";
import { lineView } from "./views/line.js";
import { ordersView } from "./views/orders.js";
import { rackView } from "./views/rack.js";
import { lookUp, offerSearch, searchView } from "./views/search.js";
import { capital } from "./words.js";

// A view is given its element, the rest of the address and a signal that it was left. It returns its `draw`.
const VIEWS = new Map([
  ["line", lineView],
  ["orders", ordersView],
  ["gate", gateView],
  ["rack", rackView],
  ["booths", (root, name, left) => (name ? boothView(root, name, left) : boothsView(root))],
  ["plan", fetchedWhenOpened(async () => (await import("./views/plan.js")).planView)],
  ["review", fetchedWhenOpened(async () => (await import("./views/review.js")).reviewView)],
  ["journal", journalView],
  ["traffic", fetchedWhenOpened(async () => (await import("./views/traffic.js")).trafficView)],
  ["search", searchView],
  ["shop", fetchedWhenOpened(async () => (await import("./views/shop.js")).shopView)],
]);

const main = document.querySelector("main");
let shown = null;

/** For the large views, which the floor does not need. Its own must open during an outage too. */
function fetchedWhenOpened(fetchView) {
  return (root, rest, left) => {
    let drawView = () => {};
    fetchView().then(
      (view) => {
        if (left.aborted) return;
        drawView = view(root, rest, left);
        drawView();
      },
      () => root.replaceChildren(h("p.card.empty", "The server did not send this view. Reload the page to try again.")),
    );
    return () => drawView();
  };
}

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
  fitTablet(name === "booths" ? rest : "");
  document.title = `${name === "booths" && rest ? rest : capital(name)} · Paintline`;
  // The paper's example needs no line, and the Shop view can make one.
  const key =
    status.line || name === "traffic" || (name === "shop" && status.set_up === false) ? `${name}/${rest}` : null;
  if (shown?.key !== key) {
    shown?.left.abort();
    const [root, left] = [h("div"), new AbortController()];
    main.replaceChildren(root);
    document.querySelector("#scroller").scrollTop = 0;
    shown = { key, left, draw: key ? VIEWS.get(name)(root, rest, left.signal) : () => drawNothing(root) };
  }
  shown.draw();
}

function drawNothing(root) {
  const [title, advice] =
    status.set_up === false
      ? [
          "This line is not set up yet",
          may("shop") ? h("a.button.primary", { href: "#/shop" }, "Set up your shop") : "The planner can set it up.",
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

/** The second half of a double click would land on whatever the first has brought up: the next door, or "Yes". */
function ignoreDoubleClick(event) {
  if (event.detail < 2 || !event.target.closest("button, .button") || event.target.closest("[data-repeats]")) return;
  event.preventDefault();
  event.stopPropagation();
}

document.querySelector("#skip").onclick = (event) => {
  event.preventDefault(); // the address after # names the view
  main.focus();
};
addEventListener("click", ignoreDoubleClick, { capture: true });
addEventListener("hashchange", draw);
acceptDrops();
offerSearch();
hearScans(lookUp);
followDevice(draw);
fillScreenOnTap();
learnRole().then(() => follow(draw));
sendPending();
