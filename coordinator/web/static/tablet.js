// A tablet that the planner's QR code has signed in shows its booth's page alone, on the whole screen.

const ownBooth = new URLSearchParams(location.search).get("booth");

export const fitTablet = (boothShown) => document.body.classList.toggle("tablet", boothShown === ownBooth);

/** A browser gives the whole screen only in answer to a tap, and an iPhone never does. */
export function fillScreenOnTap() {
  addEventListener("click", () => {
    const isWanted = document.body.classList.contains("tablet") && !document.fullscreenElement;
    // The page would come to lie over a dialog that is open.
    if (isWanted && !document.querySelector("dialog[open]"))
      document.documentElement.requestFullscreen?.().catch(() => {});
  });
}
