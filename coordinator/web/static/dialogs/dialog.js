import { button, h } from "../dom.js";
import { capital } from "../words.js";

/** A modal form. `submit` gets its values, and the form stays open with the reason if that fails. */
export function openDialog({ title, content, confirm, submit, wide = false }) {
  const complaint = h("p.complaint.lines", { role: "alert" });
  const confirmButton = confirm && h("button.primary", confirm);
  const close = button(confirm ? "Cancel" : "Close", () => dialog.close());
  const form = h(
    "form",
    h("h2", { id: "dialog-title" }, title),
    content,
    complaint,
    h("div.row.buttons", close, confirmButton),
  );
  const dialog = h(wide ? "dialog.wide" : "dialog", { "aria-labelledby": "dialog-title" }, form);
  const complain = (error) => (complaint.textContent = error ? capital(error.message) : "");

  async function attempt(action) {
    if (form.ariaBusy) return;
    form.ariaBusy = "true";
    complain(null);
    await action().then(() => dialog.close(), complain);
    form.ariaBusy = null;
  }

  form.onsubmit = (event) => {
    event.preventDefault();
    attempt(() => submit(Object.fromEntries(new FormData(form))));
  };
  dialog.onclose = () => dialog.remove();
  document.querySelector("dialog")?.close();
  document.body.append(dialog);
  dialog.showModal();
  return { form, confirmButton, attempt, complain };
}
