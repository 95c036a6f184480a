import { field, h, options } from "../dom.js";
import { status } from "../status.js";
import { askWhatIf } from "./what_if.js";

export function askRushPart() {
  const millimetres = (name) => h("input", { name, type: "number", min: 1, step: "any", required: true });
  askWhatIf({
    title: "Add a rush door",
    confirm: "Add rush door",
    content: [
      h("p.note", "It goes ahead of every ordinary door that is not yet loaded."),
      h(
        "div.fields",
        field("Width (mm)", millimetres("width")),
        field("Height (mm)", millimetres("height")),
        field(
          "Paint",
          h("select", { name: "operation" }, h("option", { value: "" }, "Default"), options(status.line.finishes)),
        ),
        field("Id (optional)", h("input", { name: "id", autocomplete: "off" })),
        field("Order (optional)", h("input", { name: "order", autocomplete: "off" })),
      ),
    ],
    request: ({ width, height, operation, id, order }) => {
      const part = {
        width: Number(width),
        height: Number(height),
        operation: operation || undefined,
        id: id || undefined,
        order: order || undefined,
      };
      return { path: "batches", body: [part], query: Object.entries({ urgent: true, unit: "mm", forecast: true }) };
    },
    outcome: ({ warnings, forecast }) => ({ warnings, effect: forecast?.effect }),
  });
}
