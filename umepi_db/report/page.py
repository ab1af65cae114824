"""Joins the markup, styles, scripts and a run's data into one file."""

import base64
import hashlib
import json
import os
from importlib import resources
from pathlib import Path
from string import Template
from typing import Any

from umepi_db.report.content import gather
from umepi_db.runtime.failures import explained_failures
from umepi_db.runtime.output_files import replacing
from umepi_db.store.base import Store

# They become one module, so each may use what those before it define.
_SCRIPTS = ("model", "search", "elements", "table", "charts", "selection", "findings", "main")


def write_report(store: Store, output: str | os.PathLike[str], run: int | None) -> None:
    """The file appears whole or not at all."""
    content = gather(store, run)
    with explained_failures(), replacing(Path(output)) as draft:
        draft.write_bytes(_page(content).encode())


def _page(content: dict[str, Any]) -> str:
    style, library = _read("assets/report.css"), _read("vendor/chart.umd.min.js")
    script = "\n".join(_read(f"assets/{name}.js") for name in _SCRIPTS)
    return Template(_read("assets/report.html")).substitute(
        policy=(
            f"default-src 'none'; script-src {_digest(library)} {_digest(script)}; style-src {_digest(style)}; "
            "img-src data:; base-uri 'none'; form-action 'none'"
        ),
        style=style,
        library=library,
        script=script,
        # With no "<" in it, no name can end the element that holds it.
        content=json.dumps(content, separators=(",", ":")).replace("<", "\\u003c"),
    )


def _read(name: str) -> str:
    return resources.files("umepi_db.report").joinpath(name).read_text(encoding="utf-8")


def _digest(source: str) -> str:
    """The hash by which a Content-Security-Policy allows this one inline script or style."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"
