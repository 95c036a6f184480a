import { card, h, meter } from "../dom.js";
import { operationTag } from "../operations.js";
import { capital, number } from "../words.js";

export function repaintsCard(review) {
  const bars = (title, counts, label) =>
    h(
      "div",
      h("h3", title),
      h(
        "ul",
        counts.map(({ name, repaints }) =>
          h("li", h("span", label(name)), meter(repaints, counts[0].repaints, "warn"), h("strong", number(repaints))),
        ),
      ),
    );
  return card(
    "Repaints",
    review.repaints.length
      ? h(
          "div.repaint-counts",
          bars("By booth", review.repaints_by_workstation, (name) => name),
          bars("By colour", review.repaints_by_operation, operationTag),
          bars("By reason", review.repaints_by_reason, (reason) => capital(reason) || "None given"),
        )
      : h("p.note", "No door had to be painted again."),
  );
}
