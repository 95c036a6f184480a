"""The commands of a running line, in this process and on a clock that the test sets."""

import shlex

from click.testing import CliRunner

from coordinator.cli import main, options
from coordinator.running import remote


def commands_at(desk, monkeypatch):
    """Gives a function that runs one command, and gives all that it printed."""
    monkeypatch.setattr(options, "open_desk", lambda *_: desk)
    monkeypatch.setattr(remote, "live_agents", lambda line, _: list(line.setup.shop.workstations))

    def run(command, status=0):
        result = CliRunner().invoke(main, shlex.split(command), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result.output

    return run
