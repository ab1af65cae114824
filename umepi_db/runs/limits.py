"""The limits on time, memory and processors that all long work takes, whether or not it makes a run."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from umepi_db.core.checks import count
from umepi_db.core.options import MEMORY_LIMIT_HELP, SECONDS, THREADS_HELP, Form, Group, Option, option, options_of

CLIENT_HELP = "Share the work among the cluster of this Dask client. It is left open."


@dataclass(frozen=True, kw_only=True)
class Limits:
    """These options, and those that a subclass adds, are checked before any data is read."""

    timeout: float | None = option(
        Group.BUDGET, SECONDS, "Timeout in seconds", "Stop after this long, such as 90s or 15min."
    )
    memory_limit: str | None = option(Group.BUDGET, Form(str, "SIZE"), "Memory limit", MEMORY_LIMIT_HELP)
    threads: int | None = option(Group.BUDGET, Form(int, "N"), "Threads", THREADS_HELP)

    @classmethod
    @functools.cache
    def declared(cls) -> dict[str, Option]:
        return options_of(cls)

    @classmethod
    def read(cls, given: Mapping[str, Any]) -> Self:
        """`given` holds each option as the user wrote it, and may hold more."""
        values: dict[str, Any] = {}
        for name, declared in cls.declared().items():
            is_unset = given[name] is None and declared.default is None
            values[name] = None if is_unset else declared.form.read(given[name], name)
        options = cls(**values)
        options.check_together()
        return options

    def check_together(self) -> None:
        """Refuses options that contradict each other."""


@dataclass(frozen=True, kw_only=True)
class ClusterLimits(Limits):
    """For work that a Dask cluster can share."""

    workers: int | None = option(
        Group.BUDGET,
        Form(int, "N", functools.partial(count, most=1024)),
        "Workers",
        "Share the work among a local Dask cluster of this many processes.",
    )
    # Unlabelled, because a report gets passed around.
    scheduler: str | None = option(
        Group.BUDGET, Form(str, "ADDRESS"), None, "Share the work among the Dask cluster at this address."
    )
