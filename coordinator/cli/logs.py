"""The log of a command that keeps running."""

import json
import logging
from datetime import UTC, datetime

import click

from coordinator.cli.terminal import tell

log_option = click.option(
    "--log-json", is_flag=True, envvar="PAINTLINE_LOG_JSON", show_envvar=True, help="Log one JSON object per line."
)


class _Handler(logging.Handler):
    def __init__(self, as_json: bool) -> None:
        super().__init__()
        self._as_json = as_json

    def emit(self, record: logging.LogRecord) -> None:
        when, text = datetime.fromtimestamp(record.created, UTC), self.format(record)
        if self._as_json:
            entry = {
                "time": when.isoformat(),
                "level": record.levelname.lower(),
                "logger": record.name,
                "message": text,
            }
            tell(json.dumps(entry))
        else:
            tell(f"{when.astimezone():%H:%M:%S} {text}")


def start_log(as_json: bool) -> None:
    logging.basicConfig(level=logging.WARNING, format="%(message)s", handlers=[_Handler(as_json)], force=True)
    logging.getLogger("paintline").setLevel(logging.INFO)
