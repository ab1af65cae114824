"""The one way in which commands reach past the public API: for answers that are shown without becoming frames."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from umepi_db import Database
    from umepi_db.results.answers import Answers


def answers_of(database: "Database") -> "Answers":
    return database._answers
