"""What counts as the address of a server, even if it is mistyped, and which part of it is secret."""

import glob
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath
from urllib.parse import unquote

_HOST = r"(?:[\w.%-]*|\[[\w:.%]+\])(?::\d{1,5})?"
_URL = re.compile(
    r"(?i)postgres(?:ql)?(?:\+\w+)?://(?P<rest>(?:(?P<user>[^:@/?]*)(?::(?P<password>[^@/]*))?@)?"
    rf"(?P<place>{_HOST}(?:,{_HOST})*(?:/[^?@]*)?)(?:\?(?P<parameters>\w+=[^&]*(?:&\w+=[^&]*)*))?)"
)
_SECRET_KEY = r"(?i:password|secret|pwd) *="
_SCHEME = r"\s*(?:jdbc:)?[\w+.-]+://"
# With a typing error too, or from a path object, which turns // into /.
_ROUGH_SCHEME = r"(?i)\s*(?:[\w+:.-]{2,}:/|postgres(?:ql)?(?:\+\w+)?\W?//)"
# A Windows drive, a time, or an e-mail address after a label.
_NO_LOGIN = r"(?:\\\\\?\\)?[A-Za-z]:[\\/]|(?:[^:]*[\W_T])?\d\d?:[0-5]\d(?![^\W_])|mailto:|[^:]*: .*@[\w-]+\.[\w.-]+$"
_NO_PORT = r":(?!\d*(?:[/?,\0]|\s*$))"
_PASSWORDS = (
    rf"(?s)^{_SCHEME}[^:/]*(:.+@)",
    rf"(?s)^(?!{_SCHEME}|{_NO_LOGIN})\s*(?:postgres[^:]*|[^:\s]*)(:.+@)[^\s/]*(?:/|\s*$)",
    rf"(?s)^\s*\S+//[^:/@\[]*({_NO_PORT}[^@]*$)",  # with the host missing
    r"://[^:/\s]*(:[^\s'\"]+@)",  # inside other text, such as SQL
)
# A shell splits a password at its spaces, unless it is quoted.
_REST_OF_PASSWORD = rf"//[^:/@\[\0]*{_NO_PORT}[^@\0]*\0([^@]*@)"
_SETTING = rf"(?s){_SECRET_KEY} *(?:'(?:[^'\\]|\\.)*'|\{{[^}}]*\}}|.+?(?=[&;\s]+\w+ *=|$))"


@dataclass(frozen=True, repr=False)
class PostgresUrl:
    whole: str
    """As libpq takes it."""
    parameters: str
    label: str
    public: str
    """Without its passwords. Unlike the label, it has the other parameters."""
    passwords: frozenset[str]


def postgres_url(text: str) -> PostgresUrl | None:
    """None unless it is well formed, since only then is it certain where its password ends."""
    if not (parts := _URL.fullmatch(text.strip())) or re.search("[\0\ud800-\udfff]", text):
        return None
    parameters = parts["parameters"] or ""
    kept = "&".join(each for each in parameters.split("&") if not re.search(_SECRET_KEY, each))
    written = [parts["password"], *re.findall(f"{_SECRET_KEY}([^&]*)", parameters)]
    passwords = frozenset(form for each in written if each for form in (each, unquote(each)))
    label = f"postgresql://{parts['user'] + '@' if parts['user'] else ''}{parts['place']}"
    return PostgresUrl("postgresql://" + parts["rest"], parameters, label, label + (kept and f"?{kept}"), passwords)


def is_address(text: str) -> bool:
    """Whether text that could name a file or a table is meant as an address."""
    has_login = any(re.search(pattern, text) for pattern in _PASSWORDS)
    is_like_one = has_login or re.match(_ROUGH_SCHEME, text) or re.search(r"(?i)\b(password|pwd) *=", text)
    return bool(is_like_one) and not _is_on_disk(text)


def is_database_address(text: str) -> bool:
    return bool(re.match(r"(?i)\s*(postgres|jdbc|\w*sql)[\w+:]*(//|:/)", text)) and is_address(text)


def _is_on_disk(text: str) -> bool:
    """A new file counts too, if the colon in its path belongs to a folder that exists."""
    folder = re.sub(r"(?s)(:[^/]*)/.*", r"\1", path := os.path.expanduser(text.replace("\0", "")))  # noqa: PTH111
    return os.path.exists(folder) or bool(glob.glob(path))  # noqa: PTH110, PTH207


class Passwords:
    """Those that some arguments hold. It is false if they hold none."""

    def __init__(self, arguments: Sequence[str]) -> None:
        stand_ins = {rest.replace("\0", " "): "***@" for rest in re.findall(_REST_OF_PASSWORD, "\0".join(arguments))}
        for text in arguments:
            found = {login: ":***" + "@" * ("@" in login) for each in _PASSWORDS for login in re.findall(each, text)}
            found |= {setting: setting.partition("=")[0] + "=***" for setting in re.findall(_SETTING, text)}
            is_harmless = not (url.passwords if (url := postgres_url(text)) else found) or _is_on_disk(text)
            stand_ins |= {} if is_harmless else {form: found[secret] for secret in found for form in _forms(secret)}
        self._stand_ins = sorted(stand_ins.items(), key=lambda pair: -len(pair[0]))

    def __bool__(self) -> bool:
        return bool(self._stand_ins)

    def hide(self, text: str) -> str:
        for secret, stand_in in self._stand_ins:
            text = text.replace(secret, stand_in)
        return text


def _forms(secret: str) -> set[str]:
    """How a message may write it: as it is, as a path, on one line, or quoted for Python, SQL or a shell."""
    plain = {secret, str(PurePosixPath(secret)), " ".join(secret.split())}
    in_python = {repr(each + quote)[1 : -1 - len(quote)] for each in plain for quote in ("", '"')}
    return plain | in_python | {each.replace("'", quote) for each in plain for quote in ("''", "'\"'\"'")}
