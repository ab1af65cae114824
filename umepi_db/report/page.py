"""Joins the markup, styles, scripts and a run's data into one file."""

import base64
import hashlib
import json
import os
import re
from importlib import resources
from pathlib import Path
from string import Template
from typing import Any

from umepi_db.report.content import gather
from umepi_db.report.request import ReportRequest
from umepi_db.runtime.failures import explained_failures
from umepi_db.runtime.output_files import replacing
from umepi_db.store.base import Store

_IMPORT = re.compile(r'^import (\{[^}]*\}) from "\./(\w+)\.js";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:const|function|class) (\w+))", re.MULTILINE)


def write_report(store: Store, output: str | os.PathLike[str], run: int | None, request: ReportRequest) -> None:
    """The file appears whole or not at all."""
    content = gather(store, run, request)
    with explained_failures(), replacing(Path(output)) as draft:
        draft.write_bytes(_page(content).encode())


def _page(content: dict[str, Any]) -> str:
    style, library = _read("assets/report.css"), _read("vendor/chart.umd.min.js")
    script = "\n".join(["const modules = {};", *_modules("main", {}).values()])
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


def _modules(name: str, joined: dict[str, str]) -> dict[str, str]:
    """A script after those that it imports. A page in one file cannot import, so each becomes a function of its own."""
    if name not in joined:
        source = _read(f"assets/{name}.js")
        for _, imported in _IMPORT.findall(source):
            _modules(imported, joined)
        body = _EXPORT.sub("", _IMPORT.sub(r"const \1 = modules.\2;", source))
        joined[name] = f"modules.{name} = (() => {{\n{body}return {{ {', '.join(_EXPORT.findall(source))} }};\n}})();"
    return joined


def _read(name: str) -> str:
    return resources.files("umepi_db.report").joinpath(name).read_text(encoding="utf-8")


def _digest(source: str) -> str:
    """The hash by which a Content-Security-Policy allows this one inline script or style."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"
