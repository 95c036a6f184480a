"""The day of docs/tutorial.md, played in this process on a clock that stands still between commands."""

import re
from datetime import date
from pathlib import Path
from types import SimpleNamespace

from coordinator.cli import shops
from tests.support.at_the_desk import commands_at
from tests.web.timed import TimedLine

DOCS = Path(__file__).parents[2] / "docs"
TUTORIAL = DOCS / "tutorial.md"
MONDAY = date(2027, 3, 1)
# A command with the time in its prompt and all that it prints, or a picture of the page.
STEP = re.compile(
    r"^(?P<prompt>(?P<time>\d\d:\d\d) \$ (?P<command>.+)\n)(?P<shown>(?:(?!```|\d\d:\d\d \$ ).*\n)*)"
    r"|^!\[.*\]\(images/tutorial-(?P<view>\w+)\.png\)",
    re.MULTILINE,
)


def played(text, folder, monkeypatch, at_picture=lambda site, view: None):
    """The page's text, with what each of its commands prints now."""
    monkeypatch.chdir(folder)
    monkeypatch.setenv("TZ", "UTC")
    monkeypatch.setattr(shops, "date", SimpleNamespace(today=lambda: MONDAY))
    line, run = None, commands_at(None, monkeypatch)

    def printed(command, now):
        nonlocal line, run
        match command.split():
            case ["cd", name]:
                monkeypatch.chdir(name)
                return ""
            case ["cat", name]:
                return Path(name).read_text()
            case ["paintline", "up", name]:
                line = TimedLine(Path(name).read_text(), now)
                with line.desk() as desk:
                    run = commands_at(desk, monkeypatch)
                return ""
            case ["paintline", "plan", *_]:
                command += f" --now {now}"
        if line:
            line.set_clock(now)
        return run(command.removeprefix("paintline "))

    def step(found):
        if found["view"]:
            at_picture(line.site, found["view"])
            return found[0]
        output = printed(found["command"], f"{MONDAY}T{found['time']}+00:00")
        if found["shown"].startswith("...\n"):  # only its end is shown
            output = "".join(["...\n", *output.splitlines(keepends=True)[-4:]])
        return found["prompt"] + output

    return STEP.sub(step, text)
