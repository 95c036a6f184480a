"""Collect what is wrong or doubtful in a file, so that a person hears all of it at once."""

import re

from blackboard.errors import BadInput
from coordinator.reading.limits import MAX_FAULTS, MAX_FAULTY_CELLS

_SKIPS_IN_FULL = 10
_LINES_LISTED = 100
_MANY = 3  # rows with the same fault, from which on it is given once
_ALIKE_LISTED = 10
_QUOTED = re.compile(r"""(?<!\w)('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")""")
_PARTICULARS = re.compile(rf"{_QUOTED.pattern}|(?<!column )(?<![\d.])[\d.]+")

_Fault = tuple[int | str, str]  # its line or key, and its cause


class Remarks:
    def __init__(self, name: str) -> None:
        self.name = name
        self.row_word = "line"
        self.skipped = 0
        self._caveats: list[str] = []
        self._faults: list[_Fault] = []
        self._alike: dict[object, list[_Fault]] = {}
        self._warnings: list[str] = []
        self._lines_by_remark: dict[str, list[int]] = {}

    def fault(self, place: int | str, cause: str) -> None:
        """Note a reason to refuse the file, at a line or at a key."""
        if len(self._alike) == MAX_FAULTS or len(self._faults) == MAX_FAULTY_CELLS:
            more = f"{self.name}: there are more faults than these {len(self._faults):,}"
            raise BadInput("\n".join([*self._fault_lines(), more, *self._caveats]))
        kind = _PARTICULARS.sub("", cause) if isinstance(place, int) else (place, cause)
        self._faults.append((place, cause))
        self._alike.setdefault(kind, []).append(self._faults[-1])

    def refuse_if_faulty(self) -> None:
        if self._faults:
            raise BadInput("\n".join(self._fault_lines() + self._caveats))

    def at(self, place: int | str, text: str) -> str:
        return f"{self.name}, {f'{self.row_word} {place}' if isinstance(place, int) else place}: {text}"

    def warn(self, text: str) -> None:
        self._warnings.append(f"{self.name}: {text}")

    def caveat(self, text: str, line: int | None = None) -> None:
        """A warning that may also explain faults, and so goes with a refusal too."""
        self._warnings.append(f"{self.name}: {text}" if line is None else self.at(line, text))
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

    def skip_spare(self, line: int, reason: str | None) -> None:
        """Such rows share one warning, and with no reason they get none."""
        self.skipped += 1
        if reason:
            self.warn_at(line, f"skipped: {reason}")

    def warnings(self) -> list[str]:
        return self._warnings + [self.at(self._listed(lines), text) for text, lines in self._lines_by_remark.items()]

    def _fault_lines(self) -> list[str]:
        endings: dict[_Fault, str] = {}
        for faults in self._alike.values():
            many = len({place for place, _ in faults}) >= _MANY
            endings |= {faults[0]: self._same_in(faults)} if many else dict.fromkeys(faults, "")
        return [self.at(*fault) + endings[fault] for fault in dict.fromkeys(self._faults) if fault in endings]

    def _same_in(self, faults: list[_Fault]) -> str:
        """Name other lines, and first those with other values, since each of these may need its own mending."""
        (_, first), *others = faults
        new = {cause: place for place, cause in reversed(others) if cause != first and _QUOTED.search(cause)}
        valued = {place: f"{place} {_QUOTED.findall(cause)[0]}" for cause, place in new.items()}
        shown = sorted(others, key=lambda fault: fault[0] not in valued)[:_ALIKE_LISTED]
        listed = ", ".join(valued.get(place, str(place)) for place, _ in sorted(shown))
        return f" (in {len(faults):,} {self.row_word}s: also {listed}{', ...' * (len(others) > len(shown))})"

    def _listed(self, lines: list[int]) -> str:
        more = f" and {len(lines) - _LINES_LISTED} more" if len(lines) > _LINES_LISTED else ""
        return f"{self.row_word}{'s' if len(lines) > 1 else ''} {', '.join(map(str, lines[:_LINES_LISTED]))}{more}"
