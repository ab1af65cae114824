"""Counts the readable names that --label gives to each event. The store then chooses the commonest."""

from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.source import Remarks


def stage_labels(work: Workspace, column: str, remarks: Remarks) -> None:
    """Fill the table `staged_labels` from the rows that were kept."""
    work.insert("staged_labels", "sources/labels:counted")
    labelled, agreeing, with_nul = work.row("sources/labels:checks")
    if with_nul:
        raise InputError(f"The label {with_nul[:60]!r} holds a NUL character, which no name may. Remove it.")
    if not labelled:
        remarks.warnings.append(
            f"{mention('label')} changed nothing: column {column!r} is empty in every row that was kept."
        )
    elif 2 * agreeing < labelled:
        remarks.warnings.append(
            f"Column {column!r} may not be a name for the events: most rows disagree with the commonest label of "
            f"their event. Check {mention('label')}."
        )
