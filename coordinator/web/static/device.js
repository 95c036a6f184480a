// What this browser remembers between visits: who works at it, its colours, and the scans that wait.

const kept = new Map(); // for a browser that refuses to store anything
const darkness = matchMedia("(prefers-color-scheme: dark)");

export function recall(name, usual) {
  try {
    return JSON.parse(localStorage.getItem(`paintline.${name}`)) ?? kept.get(name) ?? usual;
  } catch {
    return kept.get(name) ?? usual;
  }
}

export function remember(name, value) {
  kept.set(name, value);
  try {
    localStorage.setItem(`paintline.${name}`, JSON.stringify(value));
  } catch {
    // it lasts until the page is left
  }
  dispatchEvent(new Event("storage")); // browsers tell only the other tabs
}

export const operator = () => recall("operator", "");

/** `onChange` hears of a new scheme, and of anything that was remembered. */
export function followDevice(onChange) {
  const apply = () => {
    const scheme = recall("scheme", "") || (darkness.matches ? "dark" : "light");
    document.documentElement.classList.toggle("dark", scheme === "dark");
    onChange();
  };
  darkness.addEventListener("change", apply);
  addEventListener("storage", apply);
  apply();
}
