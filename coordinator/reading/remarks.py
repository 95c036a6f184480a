"""Collect what is wrong or doubtful in a file, so that a person hears all of it at once."""

from blackboard.errors import BadInput
from coordinator.reading.limits import MAX_FAULTS

_SKIPS_IN_FULL = 10
_LINES_LISTED = 100


class Remarks:
    def __init__(self, name: str) -> None:
        self.name = name
        self.row_word = "line"
        self.skipped = 0
        self._caveats: list[str] = []
        self._faults: list[str] = []
        self._warnings: list[str] = []
        self._lines_by_remark: dict[str, list[int]] = {}

    def fault(self, place: int | str, cause: str) -> None:
        """Note a reason to refuse the file, at a line or at a key."""
        if len(self._faults) == MAX_FAULTS:
            raise BadInput("\n".join([*self._faults, f"{self.name}: there are more faults than these {MAX_FAULTS}"]))
        self._faults.append(self.at(place, cause))

    def refuse_if_faulty(self) -> None:
        if self._faults:
            raise BadInput("\n".join(self._faults + self._caveats))

    def at(self, place: int | str, text: str) -> str:
        return f"{self.name}, {f'{self.row_word} {place}' if isinstance(place, int) else place}: {text}"

    def warn(self, text: str) -> None:
        self._warnings.append(f"{self.name}: {text}")

    def caveat(self, text: str) -> None:
        """A warning that may also explain faults, and so goes with a refusal too."""
        self.warn(text)
        self._caveats.append(self._warnings[-1])

    def warn_at(self, line: int, text: str) -> None:
        """The lines that earn the same text share one warning."""
        self._lines_by_remark.setdefault(text, []).append(line)

    def skip(self, line: int, what: str, reason: str) -> None:
        self.skipped += 1
        if self.skipped <= _SKIPS_IN_FULL:
            self._warnings.append(self.at(line, f"skipped {what}: {reason}"))
        else:
            self.warn_at(line, f"skipped: {reason}")

    def warnings(self) -> list[str]:
        return self._warnings + [self.at(self._listed(lines), text) for text, lines in self._lines_by_remark.items()]

    def _listed(self, lines: list[int]) -> str:
        more = f" and {len(lines) - _LINES_LISTED} more" if len(lines) > _LINES_LISTED else ""
        return f"{self.row_word}{'s' if len(lines) > 1 else ''} {', '.join(map(str, lines[:_LINES_LISTED]))}{more}"
