// The planner's QR code, which signs a booth's tablet in.

import { get } from "../api.js";
import { recall, remember } from "../device.js";
import { field, h, options, svg } from "../dom.js";
import { workstationNames } from "../status.js";
import { capital } from "../words.js";
import { openDialog } from "./dialog.js";

const QUIET_ZONE = 4; // modules of white around a code, which cameras need

export function showSignInCode() {
  const booth = h("select", { onchange: draw }, options(workstationNames()));
  const usual = recall("address", "") || location.origin + location.pathname;
  const address = h("input", { type: "url", value: usual, oninput: draw });
  const shown = h("div.stack");
  const { complain } = openDialog({
    title: "Sign a tablet in",
    submit: () => {},
    content: [field("Booth", booth), field("The address by which tablets reach this page", address), shown],
  });
  let asked = 0;

  async function draw() {
    const [turn, name] = [++asked, booth.value];
    const answer = await get("sign-in", { booth: name, address: address.value.trim() }).catch((error) => error);
    if (turn !== asked) return;
    const hasFailed = answer instanceof Error;
    complain(hasFailed ? answer : null);
    shown.replaceChildren(...(hasFailed ? [] : instructions(name, answer)));
    if (!hasFailed && !answer.warning) remember("address", address.value.trim());
  }

  draw();
}

const instructions = (booth, { modules, warning }) => [
  warning
    ? h("p.warning", capital(warning))
    : h("p", `Point the tablet’s camera at this code. It opens the page of ${booth}, and a tap fills the screen.`),
  picture(modules, `QR code that signs in to ${booth}`),
  h("p.note", "The code holds the floor token, so whoever sees it can report work."),
];

function picture(modules, label) {
  const side = modules.length + 2 * QUIET_ZONE;
  const square = (x, y) => `M${x + QUIET_ZONE} ${y + QUIET_ZONE}h1v1h-1z`;
  const dark = modules.flatMap((row, y) => [...row].map((module, x) => (module === "1" ? square(x, y) : "")));
  return svg(
    "svg.qr-code",
    { viewBox: `0 0 ${side} ${side}`, role: "img", "aria-label": label },
    svg("path", { d: dark.join("") }),
  );
}
