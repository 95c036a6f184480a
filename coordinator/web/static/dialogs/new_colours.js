// A part list names colours that the shop does not have. Each can be added, like one that it has.

import { button, field, h, options } from "../dom.js";
import { record } from "../report.js";
import { status } from "../status.js";
import { counted } from "../words.js";

/** `added` is called once the shop has them. */
export function newColoursQuestion(unknown, added, complain) {
  const choices = unknown.map(({ nearest }) => {
    const choice = h(
      "select",
      { oninput: (event) => event.stopPropagation() }, // it changes nothing in how the list is read
      options(status.line.finishes),
      h("option", { value: "" }, "None of these: one plain coat"),
    );
    if (nearest) choice.value = nearest;
    return choice;
  });

  async function add({ currentTarget: pressed }) {
    pressed.disabled = true;
    try {
      for (const [at, { name }] of unknown.entries())
        await record("colour/add", { name, like: choices[at].value || null });
      added();
    } catch (error) {
      pressed.disabled = false;
      complain(error);
    }
  }

  const isOne = unknown.length === 1;
  return h(
    "div.stack.new-colours",
    h("h3", `The list has ${isOne ? "a colour" : counted(unknown.length, "colour")} that the shop does not`),
    unknown.map(({ name, doors }, at) => field(`Paint ${name} (${counted(doors, "door")}) like`, choices[at])),
    h("p", "A new colour gets that one’s coats, drying times, booths, tools and changeovers."),
    h("div", button(isOne ? "Add it to the shop" : "Add them to the shop", add, { class: "primary" })),
  );
}
