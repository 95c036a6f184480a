"""Read the tables of a shop file that speak of coats: [finishes], [drying] and a workstation's cycles."""

from typing import Any

from coordinator.reading.limits import MAX_COAT_CYCLES, MAX_COATS, MAX_DRYING_MINUTES, MAX_FINISHES
from coordinator.reading.shop_operations import OperationValues
from coordinator.reading.spelling import name_key, quoted, trim


class CoatReader(OperationValues):
    def finishes(self, table: Any) -> dict[str, tuple[str, ...]]:
        given = self.named("finishes", table, most=MAX_FINISHES)
        finish_keys = {name_key(name) for name in given if "*" not in name}
        finishes = {}
        for written, value in given.items():
            key = f"finishes.{written}"
            coats = tuple(self._coat(key, coat, finish_keys) for coat in self._listed_coats(key, value))
            if "*" in coats:  # the finish's own name is then a coat, so it must be an operation
                finishes[self.pattern(key, written) or written] = coats
            else:
                finishes[self.known.spelling(written) or written] = coats
        return finishes

    def drying(self, table: Any, cycle_seconds: float | None) -> dict[str, float]:
        drying = {}
        for written, minutes in self.named("drying", table).items():
            key = f"drying.{written}"
            drying[self.pattern(key, written)] = self.minutes(key, minutes, most=MAX_DRYING_MINUTES)
        if drying and cycle_seconds is None:
            self.fault("drying", "needs the length of a cycle: add cycle_seconds to [line]")
        return drying

    def cycles(self, key: str, table: Any) -> dict[str, int]:
        return {
            self.pattern(f"{key}.{written}", written): self.whole(f"{key}.{written}", factor, 1, MAX_COAT_CYCLES)
            for written, factor in self.named(key, table).items()
        }

    def _listed_coats(self, key: str, value: Any) -> list[str]:
        if not isinstance(value, list) or not all(isinstance(coat, str) and trim(coat) for coat in value):
            self.expected(key, 'a list of coats like ["primer", "matt-white"]', value)
        elif not value:
            self.fault(key, 'the finish is empty; list its coats, like ["primer", "matt-white"]')
        elif len(value) > MAX_COATS:
            self.fault(key, f"{len(value):,} coats are more than the limit of {MAX_COATS}")
        else:
            return [trim(coat) for coat in value]
        return []

    def _coat(self, key: str, coat: str, finish_keys: set[str]) -> str:
        if coat == "*":
            return coat
        if "*" in coat:
            self.fault(key, f'the coat {quoted(coat)} is a pattern; name one operation, or write "*" alone')
        elif self.listed and not self.known.spelling(coat) and name_key(coat) in finish_keys:
            self.fault(key, f"unknown coat {quoted(coat)}: it is a finish, and a coat must be one of [operations]")
        elif self.named(key, {coat: None}):
            try:
                return self.operation(coat)
            except ValueError as error:
                self.fault(key, str(error).replace("unknown operation", "unknown coat", 1))
        return ""
