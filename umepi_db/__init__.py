"""Exact high-utility episode mining inside DuckDB. The names in `__all__` are the whole public API."""

import importlib
from typing import TYPE_CHECKING

from umepi_db.core.errors import InputError, ResourceError, RunStoppedError, UmepiError
from umepi_db.core.version import __version__

if TYPE_CHECKING:
    from umepi_db._database import Database, connect
    from umepi_db.results.explain import Explanation
    from umepi_db.results.run import Run
    from umepi_db.sources.summary import LoadSummary

__all__ = [
    "Database",
    "Explanation",
    "InputError",
    "LoadSummary",
    "ResourceError",
    "Run",
    "RunStoppedError",
    "UmepiError",
    "__version__",
    "connect",
]

# Imported on first use, because DuckDB alone takes longer to import than `umepi-db --help` may.
_MODULES = {
    "Database": "_database",
    "Explanation": "results.explain",
    "LoadSummary": "sources.summary",
    "Run": "results.run",
    "connect": "_database",
}

if not TYPE_CHECKING:

    def __getattr__(name):
        if name not in _MODULES:
            raise AttributeError(f"module 'umepi_db' has no attribute {name!r}")
        return getattr(importlib.import_module(f"umepi_db.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
