"""The files in sql/ hold nothing unused, and their headers name nothing that is not there."""

import re
import typing

from conftest import ROOT

from umepi_db.mining.refinements import Hook

SLOT = re.compile(r"\{\{(.*?)\}\}|\{%(.*?)%\}|\$(\w+)", re.DOTALL)
INCLUDE = re.compile(r"""\{% include ["'](.+?)["'] %\}""")
QUOTED_NAME = re.compile(r"""(?<=["'])[\w/:-]+(?=["'{])""")
COMMENT = re.compile(r"^\s*--.*\n", re.MULTILINE)
# The code lists the parts of these, and uses them all.
LISTED = ("store/views", "store/migrations/")


def read_statements():
    for path in sorted((ROOT / "sql").rglob("*.sql")):
        file = path.relative_to(ROOT / "sql").with_suffix("").as_posix()
        whole, *pieces = re.split(r"^-- name: (\w+)\n", path.read_text(), flags=re.MULTILINE)
        if not pieces:
            yield file, whole
        for part, text in zip(pieces[::2], pieces[1::2], strict=True):
            yield f"{file}:{part}", text


STATEMENTS = dict(read_statements())


def slots_in(text):
    return {word for groups in SLOT.findall(text) for word in re.findall(r"\w+", " ".join(groups))}


def slots_of(name):
    body = COMMENT.sub("", STATEMENTS[name])
    return slots_in(body).union(*map(slots_of, INCLUDE.findall(body)))


def test_every_statement_is_used():
    code = "".join(path.read_text() for path in (ROOT / "umepi_db").rglob("*.py"))
    included = {name for text in STATEMENTS.values() for name in INCLUDE.findall(text)}
    strings = {text.replace("-", "_").removeprefix("mine/") for text in QUOTED_NAME.findall(code)}

    def is_used(name):
        short = name.removeprefix("mine/")
        file, _, part = short.partition(":")
        is_put_together = {f"{file}:", part} <= strings
        is_refinement = file in strings and part in typing.get_args(Hook)
        return name in included or short in strings or is_put_together or name.startswith(LISTED) or is_refinement

    assert [name for name in STATEMENTS if not is_used(name)] == []


def test_every_statement_that_the_code_names_is_there():
    code = "".join(path.read_text() for path in (ROOT / "umepi_db").rglob("*.py"))
    files = {name.partition(":")[0] for name in STATEMENTS}
    named = {folder + name for name in re.findall(r'"([\w/]+:\w+)"', code) for folder in ("", "mine/")}
    assert {name for name in named if name.partition(":")[0] in files} - set(STATEMENTS) == set()


def test_a_header_names_only_slots_that_its_statement_has():
    missing = {name: slots_in("".join(COMMENT.findall(text))) - slots_of(name) for name, text in STATEMENTS.items()}
    assert {name: slots for name, slots in missing.items() if slots} == {}
