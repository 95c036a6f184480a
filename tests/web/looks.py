"""Whether everybody can see and reach what a page shows."""

from axe_playwright_python.sync_playwright import Axe

# Words that run out of their button, and whatever lies outside the window but in nothing meant to scroll sideways.
CUT_OFF = """() => [...document.querySelectorAll("body *")].filter((element) => {
  const { left, right, width } = element.getBoundingClientRect();
  const spills = element.matches("#scroller, button.small") && element.scrollWidth > element.clientWidth;
  const isOutside = width && (left < 0 || right > innerWidth + 1);
  return spills || (isOutside && !element.closest(".gantt *, .sequence *, .negotiations *, thead"));
}).map((element) => element.outerHTML.slice(0, 80))"""
AXE_OPTIONS = {"resultTypes": ["violations"], "rules": {"label-content-name-mismatch": {"enabled": True}}}


def check_looks(page, what):
    assert page.evaluate(CUT_OFF) == [], what
    findings = Axe().run(page, options=AXE_OPTIONS).response["violations"]
    serious = [finding for finding in findings if finding["impact"] in ("serious", "critical")]
    assert [(finding["id"], finding["nodes"][0]["html"]) for finding in serious] == [], what
