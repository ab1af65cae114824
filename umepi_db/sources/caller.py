"""Who asked for a source to be read, so that an error speaks of that caller's data and offers only its options."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from umepi_db.core.spelling import mention


@dataclass(frozen=True)
class Caller:
    name: str
    """The command or the option that takes the source."""
    contents: str
    """What the source holds, in the plural."""
    example: str
    """One of its rows as a JSON record."""
    keywords: Mapping[str, str] = field(default_factory=dict)
    """The options for reading that it has: for the keyword of each on `load`, its own."""

    def has(self, option: str) -> bool:
        return option in self.keywords

    def mention(self, *options: str, joint: str = "and") -> str:
        """Those of these options that it has, by its own names for them."""
        return f" {joint} ".join(mention(self.keywords[option]) for option in options if self.has(option))

    def check(self, *options: str) -> str:
        """A sentence, with a leading space, that points to these options; empty if it has none of them."""
        return f" Check {own}." if (own := self.mention(*options)) else ""
