"""All printing goes through here, so that users' text cannot act as terminal codes."""

import os
import re
import sys
import time
from collections.abc import Iterable

import msgspec

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def say(text: str) -> None:
    print(_harmless(text), flush=True)


def tell(text: str) -> None:
    """Progress, warnings and errors, which stay out of standard output. That nobody reads them stops no command."""
    try:
        print(_harmless(text), file=sys.stderr, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"warning: {warning}")


def say_json(value: object) -> None:
    sys.stdout.buffer.write(msgspec.json.encode(value) + b"\n")
    sys.stdout.buffer.flush()


class Progress:
    """Says nothing about a short wait, and a line every few seconds about a long one."""

    def __init__(self) -> None:
        self._started = time.monotonic()
        self._due = self._started + 2

    def __call__(self, text: str) -> None:
        if (now := time.monotonic()) >= self._due:
            self._due = now + 5
            tell(f"{now - self._started:.0f} s: {text}")


def _harmless(text: str) -> str:
    return _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), text)
