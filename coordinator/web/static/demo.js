// What only `paintline demo` shows: the switch of the example shift, and a few lines on what one is watching.

import { post } from "./api.js";
import { recall, remember } from "./device.js";
import { askFirst } from "./dialogs/dialog.js";
import { button, h } from "./dom.js";
import { showFailure } from "./report.js";
import { refresh, status } from "./status.js";

export function demoSwitch({ running, news, own_shop: isOwn }) {
  const turn = () => post("demo", { running: !running }).then(refresh);
  const lost = "Your shop and its doors leave the line. To keep the shop, first download it in the Shop view.";
  const back = () => askFirst("Back to the example?", lost, "Discard my shop", turn);
  const [title, words] = isOwn
    ? ["Your own shop. ", "Download it to keep it."]
    : running
      ? ["Example shift: ", news.split(/(?<=\.) /)[0]]
      : ["Paused. ", "The line is yours."];
  const disabled = !status.connected;
  return h(
    "div.demo",
    h("p", h("strong", title), words),
    isOwn
      ? button("Run the example", back, { disabled })
      : button(running ? "Pause" : "Resume", () => turn().catch(showFailure), { disabled }),
  );
}

export function demoIntroduction({ own_shop: isOwn }) {
  if (isOwn || recall("introduced", false)) return null;
  return h(
    "div.introduction",
    h(
      "p",
      h("strong", "You are watching a made-up paint shop, a cycle every few seconds. "),
      "Each booth has a program of its own, and between them they settle who paints which kitchen door. ",
      "Doors are spoiled, booths stop and rush doors come in, and each time they mend the plan. ",
      "Try it: stop a booth, or open ",
      h("a", { href: "#/traffic" }, "Traffic"),
      " to see them negotiate.",
    ),
    h(
      "div.row",
      h("a.button.small", { href: "#/shop/own" }, "Try my own shop"),
      button("✕", () => remember("introduced", true), { class: "small", "aria-label": "Hide this introduction" }),
    ),
  );
}
