"""Give every part an id of its own."""

from coordinator.reading.limits import MAX_NAME
from coordinator.reading.remarks import Remarks
from coordinator.reading.spelling import quoted


class Ids:
    """`written` holds all of the file's own ids, so that a made one never takes an id that comes later."""

    def __init__(self, written: set[str], remarks: Remarks) -> None:
        self._taken = written
        self._lines: dict[str, int] = {}
        self._remarks = remarks

    def for_row(self, line: int, written: str, number: int, quantity: int) -> list[str]:
        if not written:
            stem = self._free(f"P{number}")
        else:
            stem = written
            if (first := self._lines.setdefault(written, line)) != line:
                self._remarks.fault(
                    line,
                    f"the id {quoted(written)} is already on {self._remarks.row_word} {first}; "
                    "ids must be unique, and --column id= has them made instead",
                )
                return []
            if len(written) > MAX_NAME:
                self._remarks.fault(line, f"the id {quoted(written)} is longer than {MAX_NAME} characters")
        return [stem] if quantity == 1 else [self._free(stem, f"-{copy}") for copy in range(1, quantity + 1)]

    def _free(self, stem: str, ending: str = "") -> str:
        made, attempt = stem[: MAX_NAME - len(ending)] + ending, 1
        while made in self._taken:
            # Counting on from the number of ids finds a free one at once, even where many long ids begin alike.
            attempt = 2 if attempt == 1 else max(attempt + 1, len(self._taken))
            longer = f"{ending}~{attempt}"
            made = stem[: MAX_NAME - len(longer)] + longer
        self._taken.add(made)
        return made
