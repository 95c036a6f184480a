"""Write what the tutorial's commands print into docs/tutorial.md. With --pictures, take the manual's pictures too."""

import sys
from contextlib import ExitStack
from tempfile import TemporaryDirectory

import pytest

from tests.tutorial.day import TUTORIAL, played
from tests.tutorial.pictures import camera

with ExitStack() as stack:
    folder, monkeypatch = stack.enter_context(TemporaryDirectory()), stack.enter_context(pytest.MonkeyPatch.context())
    if "--pictures" in sys.argv:
        pictures = stack.enter_context(camera())
        pictures.of_the_demo()
        TUTORIAL.write_text(played(TUTORIAL.read_text(), folder, monkeypatch, pictures.of_the_tutorial))
    else:
        TUTORIAL.write_text(played(TUTORIAL.read_text(), folder, monkeypatch))
