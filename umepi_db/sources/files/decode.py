"""Turns a text file in any encoding, with any line ends, into UTF-8 that DuckDB reads."""

import codecs
import contextlib
import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO

from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention, settings
from umepi_db.sources.source import Source

LONGEST_LINE = 8_000_000
_CHUNK = 1 << 20
_FORMULA = re.compile(rb'=(?<!\w=)(?:"|\Z)')
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western European text has no long runs of accented letters, and none of these signs beside a letter.
_ODD_SIGN = "[\u0192\u2020\u2021\u02c6\u2030\u02dc\xa4\xa6\xa8\xac\xaf\xb6\xb8]"
_NOT_WESTERN = re.compile(rf"[^\x00-\x7f\xa0]{{4}}|{_ODD_SIGN}\w|\w{_ODD_SIGN}|[\xc2\xc3][\x80-\xbf]")


@dataclass(frozen=True)
class Text:
    path: Path
    lines: int
    """Up to the last that is not blank."""
    trailing_blanks: int
    fingerprint: str
    has_formulas: bool
    """Whether a field may be written as ="007"."""
    warnings: tuple[str, ...] = ()

    def head(self) -> str:
        """The first whole lines."""
        with self.path.open(encoding="utf-8") as file:
            return file.read(1 << 16) + file.readline(LONGEST_LINE)


def decoded(source: Source, path: Path) -> Text:
    """The file itself if it is regular UTF-8 already, else a copy that is."""
    with path.open("rb") as file:
        start = file.read(4096)
    encoding = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    if not encoding and not source.is_price_list:
        encoding = source.options.encoding
    encoding = encoding or _unmarked_utf16(start) or "utf-8"
    if encoding == "utf-8" and (text := _survey(source, path)):
        return text
    copy = source.scratch("utf8")
    warnings = []
    try:
        _transcode(source, path, copy, encoding)
    except InputError as error:
        if encoding != "utf-8" or source.options.encoding == "utf-8" or not isinstance(error.__cause__, UnicodeError):
            raise
        if source.options.encoding:
            _transcode(source, path, copy, source.options.encoding)
        else:
            warnings.append(_assume_western(source, path, copy, error))
    text = _survey(source, copy)
    assert text
    return replace(text, warnings=tuple(warnings))


def line_too_long(source: Source, subject: str) -> InputError:
    return InputError(
        f"{subject} is longer than the limit of {LONGEST_LINE:,} bytes.{source.caller.check('input_format')}"
    )


def starts_like_json(start: bytes) -> bool:
    """A JSON document needs no line ends, so no limit on lines applies to it."""
    return bool(re.match(rb'[\s\0\xef\xbb\xbf\xfe\xff]*(\{[\s\0]*"|\[[\s\0]*\{)', start))


def whole_lines(file: IO[str]) -> Iterator[str]:
    """The rest of a file, in chunks that cut no line."""
    while chunk := file.read(_CHUNK) + file.readline():
        yield chunk


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _survey(source: Source, path: Path) -> Text | None:
    """Count and fingerprint a file in one pass. None if it is not UTF-8 with one kind of line end."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    digest = hashlib.sha256()
    feeds = returns = pairs = open_line = trailing = 0
    has_formulas, is_document = False, None
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK):
            if chunk.endswith(b"\r"):
                chunk += file.read(1)
            try:
                if not chunk.isascii() or decoder.getstate()[0]:  # looking is several times faster than decoding
                    decoder.decode(chunk)
            except UnicodeError:
                return None
            if b"\0" in chunk or b"\x1a" in chunk[-3:]:
                return None
            if b"\r" in chunk:
                returns += chunk.count(b"\r")
                pairs += chunk.count(b"\r\n")
                if returns != pairs:
                    return None
            first_end = chunk.find(b"\n")
            is_document = starts_like_json(chunk) if is_document is None else is_document
            if open_line + (first_end if first_end >= 0 else len(chunk)) > LONGEST_LINE and not is_document:
                raise line_too_long(source, f"{source.label}, line {feeds + 1}")
            open_line = len(chunk) - chunk.rfind(b"\n") - 1 + (open_line if first_end < 0 else 0)
            feeds += len(chunk) - len(chunk.replace(b"\n", b""))  # a third of the time of `count`
            content = len(chunk.rstrip(b"\r\n"))
            trailing = chunk.count(b"\n", content) + (0 if content else trailing)
            has_formulas = has_formulas or (b"=" in chunk and bool(_FORMULA.search(chunk)))
            digest.update(chunk)
    if decoder.getstate()[0] or pairs not in (0, feeds):
        return None
    return Text(path, feeds - trailing + 1, max(trailing - 1, 0), "sha256:" + digest.hexdigest(), has_formulas)


def _transcode(source: Source, path: Path, copy: Path, encoding: str) -> None:
    lines = 1
    with path.open(encoding=encoding) as file, copy.open("w", encoding="utf-8", newline="\n") as target:
        try:
            while chunk := file.read(_CHUNK):
                if "\0" in chunk:
                    line = lines + chunk.count("\n", 0, chunk.index("\0"))
                    raise InputError(
                        f"{source.label}, line {line} holds a NUL byte, so this is not {encoding} text."
                        + source.caller.check("input_format", "encoding")
                    )
                lines += chunk.count("\n")
                # DOS tools end a file with Ctrl-Z.
                target.write(chunk.rstrip("\r\n\x1a") if "\x1a" in chunk[-3:] and len(chunk) < _CHUNK else chunk)
        except UnicodeError as error:
            fix = "Save it as UTF-8."
            if option := source.caller.mention("encoding"):
                fix = f"Name the file's encoding with {option}, such as cp1252, cp1250, cp1251, gb18030 or shift_jis."
            raise InputError(
                f"{source.label}{_undecodable_line(path, encoding)} is not valid {encoding}. {fix}"
            ) from error


def _undecodable_line(path: Path, encoding: str) -> str:
    line = 1
    with contextlib.suppress(UnicodeError), path.open(encoding=encoding, errors="replace") as file:
        while chunk := file.read(_CHUNK):
            before, mark, _ = chunk.partition("\ufffd")
            line += before.count("\n")
            if mark:
                return f", line {line}"
    return ""


def _assume_western(source: Source, path: Path, copy: Path, not_utf8: InputError) -> str:
    """No file says which code page it is in. Take Excel's Western one if the text fits it, and say what came out."""
    try:
        _transcode(source, path, copy, "cp1252")
    except InputError:
        raise not_utf8 from None
    sample = None
    with copy.open(encoding="utf-8") as file:
        while chunk := file.read(_CHUNK):
            if not chunk.isascii():
                if _NOT_WESTERN.search(chunk):
                    raise not_utf8
                if not sample and (accent := re.search(r"[^\x00-\x7f]", chunk)):
                    around = chunk[max(accent.start() - 15, 0) : accent.end() + 15]
                    sample = next(word for word in re.split("[,;\t\n]", around) if not word.isascii())
    return (
        f"{source.label} is not UTF-8, so it was read as Windows-1252, giving for example {sample!r}. If that is "
        f"wrong, load it again with {mention('encoding')} and {settings(replace=True)}."
    )
