import { operator, recall, remember } from "../device.js";
import { field, h } from "../dom.js";
import { role } from "../role.js";
import { openDialog } from "./dialog.js";

const SCHEMES = { "": "As the device has it", light: "Light", dark: "Dark" };
const ROLES = {
  planner: "This screen may do everything.",
  floor: "This screen may report the work of the gate and the booths.",
  view: "This screen may only look.",
};

export function askWhoWorksHere() {
  const schemes = Object.entries(SCHEMES).map(([value, words]) =>
    h("option", { value, selected: value === recall("scheme", "") }, words),
  );
  openDialog({
    title: "This screen",
    confirm: "Save",
    content: [
      field("Your name", h("input", { name: "name", value: operator(), maxlength: 60, autocomplete: "off" })),
      h("p.note", "The journal puts it beside everything that is done from this screen."),
      field("Colours", h("select", { name: "scheme" }, schemes)),
      h("p.note", ROLES[role()], " ", h("a", { href: "./?token=" }, "Use another token")),
    ],
    submit: ({ name, scheme }) => {
      remember("operator", name.trim());
      remember("scheme", scheme);
    },
  });
}
