import { operator, recall, remember } from "../device.js";
import { field, h } from "../dom.js";
import { openDialog } from "./dialog.js";

const SCHEMES = { "": "As the device has it", light: "Light", dark: "Dark" };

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
    ],
    submit: ({ name, scheme }) => {
      remember("operator", name.trim());
      remember("scheme", scheme);
    },
  });
}
