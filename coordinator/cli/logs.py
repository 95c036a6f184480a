"""The log of a command that keeps running, and of one that takes a while."""

import json
import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime

import click

from coordinator.cli.terminal import Progress, tell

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


class _ProgressHandler(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._progress = Progress()

    def emit(self, record: logging.LogRecord) -> None:
        self._progress(record.getMessage())


@contextmanager
def search_progress() -> Iterator[None]:
    """Tell a person at a terminal how far the search has got. The search has no clock, so it only logs."""
    log, handler = logging.getLogger("paintline.search"), _ProgressHandler()
    if sys.stderr.isatty():
        log.addHandler(handler)
        log.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(logging.NOTSET)
