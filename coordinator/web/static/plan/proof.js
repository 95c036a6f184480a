import { counted } from "../words.js";

/** How good the finish is, in the floor's words, and what that claim takes for granted. */
export function proofOf({ settled, optimal, makespan, lower_bound: least, assumes }) {
  if (!settled) return "The plan has not settled yet.";
  const claim =
    makespan > least
      ? `Another plan could end at most ${counted(makespan - least, "cycle")} sooner`
      : optimal
        ? "Proven shortest"
        : "No plan that keeps its promises as well ends sooner";
  return `${claim}${assumes ? `, ${assumes}` : ""}.`;
}
