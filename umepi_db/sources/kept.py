"""--keep: stages the further columns of each line, and finds a type for each."""

from collections.abc import Sequence

from umepi_db.core.errors import InputError
from umepi_db.core.load_options import Options
from umepi_db.core.spelling import mention
from umepi_db.core.wording import listed
from umepi_db.runtime.templates import Sql
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.columns import kept_roles
from umepi_db.sources.source import Remarks, SourceSummary
from umepi_db.store.datasets import Dataset
from umepi_db.store.kept import TEXT, Kept, KeptColumn, called, common_type


def stage_lines(
    work: Workspace, options: Options, sources: Sequence[SourceSummary], known: Dataset | None, remarks: Remarks
) -> Kept:
    """Fills `staged_lines` and gives `coded` their ids, if there is a column to keep."""
    if not (roles := kept_roles(options.keep)):
        return ()
    values = Sql(", ".join(f"trimmed(unmarked({role})) AS {role}" for role in roles))
    work.create("coded", "sources/kept:with_ids")
    work.create("staged_lines", "sources/kept:lines", values=values)
    has_commas = options.decimal == "," or (not options.decimal and all(each.delimiter == ";" for each in sources))
    columns: list[KeptColumn] = []
    for role, name in roles.items():
        found = work.rows("sources/kept:types", column=Sql(role), mark="[.,]" if has_commas else "[.]")
        for with_nul in filter(None, (row[2] for row in found)):
            raise InputError(f"The value {with_nul[:60]!r} in column {name!r} holds a NUL character. Remove it.")
        examples = {kind: example for kind, example, _ in found}
        is_text = any(role in source.text_roles for source in sources) and any(examples)
        column = KeptColumn(name, TEXT if is_text else common_type(examples))
        if called(column.name, columns):
            raise InputError(f"{mention('keep')} would give two columns the name {column.name!r}. Leave one out.")
        columns.append(column)
        _remark_on(column, examples, known, remarks)
    if known and work.execute("lines", "FROM staged_lines LIMIT 1"):
        _remark_on_append(columns, known, remarks)
    return tuple(columns)


def _remark_on(column: KeptColumn, examples: dict[str | None, str], known: Dataset | None, remarks: Remarks) -> None:
    if column.name != column.asked:
        remarks.notes.append(f"Every line has a column {column.asked!r}, so yours is called {column.name!r}.")
    earlier = called(column.name, known.kept) if known else None
    if earlier and earlier.type not in (None, TEXT) and common_type([earlier.type, column.type]) == TEXT:
        odd = [text for kind, text in examples.items() if common_type([kind, earlier.type]) == TEXT]
        cause = f"has values such as {odd[0][:60]!r}" if odd else "has it as text"
        remarks.warnings.append(
            f"Column {column.name!r} held {earlier.holds}, but this load {cause}. It is text from now on, so a "
            "condition must compare it with text in single quotes."
        )


def _remark_on_append(columns: Sequence[KeptColumn], known: Dataset, remarks: Remarks) -> None:
    filled = [each for each in columns if each.type]
    if lacking := [each.name for each in known.kept if each.type and not called(each.name, filled)]:
        remarks.warnings.append(f"These lines have no value for {listed(lacking)}.")
    if new := [each.name for each in columns if not called(each.name, known.kept)]:
        remarks.warnings.append(f"The lines that were stored before have no value for {listed(new)}.")
