"""Which lines of a dataset a run looks at, and what counts as their event."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

_LONGEST_CONDITION = 120


@dataclass(frozen=True)
class Slice:
    """With neither field, it is the whole dataset as it was loaded, and counts as false."""

    where: str | None = None
    by: str | None = None

    @classmethod
    def settle(cls, *options: Mapping[str, Any]) -> Self:
        """Each field comes from the first of these that has it, such as a request's options and then a run's row."""
        return cls(*(next(filter(None, (each.get(name) for each in options)), None) for name in ("where", "by")))

    def __bool__(self) -> bool:
        return bool(self.where or self.by)

    def after(self, name: str) -> str:
        """The name of a dataset, and then the slice in brackets, if there is one."""
        condition = " ".join((self.where or "").split())
        if len(condition) > _LONGEST_CONDITION:
            condition = condition[: _LONGEST_CONDITION - 3] + "..."
        parts = ", ".join(filter(None, [self.by and f"by {self.by}", condition and f"where {condition}"]))
        return f"{name} ({parts})" if parts else name


def data_of(run: Mapping[str, Any]) -> str:
    """How a message names what a run looked at."""
    return Slice.settle(run).after(repr(run["dataset"]))


def data_in_title(run: Mapping[str, Any]) -> str:
    return Slice.settle(run).after(f"“{run['dataset']}”")
