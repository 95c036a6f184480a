"""The folder that a study writes."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from blackboard.errors import BadInput
from coordinator.reports.writing import check_writable


def prepare(targets: Iterable[Path], inputs: Sequence[Path] = ()) -> None:
    """Refuse before any work is done. An earlier study's files stay as they are until there are new results."""
    for target in targets:
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise BadInput(f"cannot write {target}: {error.strerror}") from None
        check_writable(target)
        if target.exists() and any(source.exists() and target.samefile(source) for source in inputs):
            raise BadInput(f"{target} is one of the inputs; choose another folder with --out")


def csv_text(rows: Sequence[dict[str, Any]]) -> str:
    """No cell holds a user's text, so none can act as a formula."""
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
