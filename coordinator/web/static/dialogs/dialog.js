import { button, h } from "../dom.js";
import { capital } from "../words.js";

/**
 * A modal form. `submit` gets its values, and the form stays open with the reason if that fails.
 * One that `stays` shows an answer in itself, so it is not closed.
 * A `danger` looks it, and Enter alone does not confirm it unless there is a field to fill in.
 */
export function openDialog({ title, content, confirm, submit, danger = false, wide = false, stays = false }) {
  const complaint = h("p.complaint.lines", { role: "alert" });
  const confirmButton = confirm && h(danger ? "button.primary.danger" : "button.primary", confirm);
  const close = button(confirm && !stays ? "Go back" : "Close", () => dialog.close());
  const form = h(
    "form",
    h("h2", { id: "dialog-title" }, title),
    content,
    complaint,
    h("div.row.buttons", close, confirmButton),
  );
  const dialog = h(wide ? "dialog.wide" : "dialog", { "aria-labelledby": "dialog-title" }, form);

  function complain(error) {
    complaint.textContent = error ? capital(error.message) : "";
    if (error) complaint.scrollIntoView({ block: "center" });
  }

  async function attempt(action) {
    if (form.ariaBusy) return;
    form.ariaBusy = "true";
    complain(null);
    try {
      await action();
      if (!stays) dialog.close();
    } catch (error) {
      complain(error);
    }
    form.ariaBusy = null;
  }

  form.onsubmit = (event) => {
    event.preventDefault();
    attempt(() => submit(Object.fromEntries(new FormData(form))));
  };
  dialog.onclose = () => dialog.remove();
  document.querySelector("dialog[open]")?.close();
  document.body.append(dialog);
  dialog.showModal();
  return { form, confirmButton, attempt, complain };
}

export const askFirst = (title, consequence, confirm, submit) =>
  openDialog({ title, confirm, submit, danger: true, content: h("p", consequence) });

/** A paragraph that takes the focus, so that a scanner's keys neither fill a field nor press a button. */
export const question = (...words) => h("p.question", { tabindex: -1, autofocus: true }, words);
