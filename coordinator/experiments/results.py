"""The folder that a study writes."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from blackboard.errors import BadInput


def prepare(targets: Iterable[Path], inputs: Sequence[Path] = ()) -> None:
    """Refuse before any work is done. An earlier study's files stay as they are until there are new results."""
    for target in targets:
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            if not target.exists():
                target.touch()
                target.unlink()
            elif any(source.exists() and target.samefile(source) for source in inputs):
                raise BadInput(f"{target} is one of the inputs; choose another folder with --out")
            else:
                target.open("a").close()
        except OSError as error:
            raise BadInput(f"cannot write {target}: {error.strerror}") from None


def write(target: Path, text: str) -> None:
    try:
        target.write_bytes(text.encode())
    except OSError as error:
        raise BadInput(f"cannot write {target}: {error.strerror}") from None


def csv_text(rows: Sequence[dict[str, Any]]) -> str:
    """No cell holds a user's text, so none can act as a formula."""
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
