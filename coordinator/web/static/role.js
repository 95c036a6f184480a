// What this screen's token allows. The server enforces it; views ask so as to offer nothing that would be refused.

import { get } from "./api.js";

const RETRY_MS = 2000;

let caller = { role: null, actions: [] };

export async function learnRole() {
  for (;;) {
    try {
      caller = await get("role");
      return;
    } catch {
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}

/** "planner", "floor" or "view". */
export const role = () => caller.role;

/** An action is named as its route or its event is: "part/done" or "part done". */
export const may = (action) => caller.actions === null || caller.actions.includes(action.replaceAll("/", " "));
