"""A database's address, which is a SQLAlchemy URL or a path, and how to show it without its password."""

import re
from pathlib import Path
from typing import Any

_AFTER_USER = re.compile(r"(\b[a-z][\w+]*://[^:/\s]*:)(?!\d+(?:/|$))[^\r\n]*@", re.IGNORECASE)
_SETTING = re.compile(r"(\b(?:ssl)?(?:password|passwd|pwd)=)(?:'[^']*'|[^&\s]*)", re.IGNORECASE)
_MISTYPED = re.compile(r"postgres[\w+]*:|(?:host|dbname|user|password)=", re.IGNORECASE)
_SQLITE = re.compile(r"sqlite(?:\+pysqlite)?:///([^?]*).*")


def _is_connection(text: str) -> bool:
    """A mistyped URL or a libpq string counts, since it must not become a file with the password in its name."""
    return "://" in text or bool(_MISTYPED.match(text))


def masked(text: str) -> str:
    """The text with the password of any URL in it replaced by ***."""
    if not _is_connection(text):
        return text
    if text.lower().startswith("postgres"):
        text = re.sub(r"(:/*[^:/\s]*:).*@", r"\1***@", text, count=1)
    return _SETTING.sub(r"\1***", _AFTER_USER.sub(r"\1***@", text))


def masked_data(data: Any) -> Any:
    """Nested lists and mappings, with every text in them masked."""
    if isinstance(data, dict):
        return {key: masked_data(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [masked_data(item) for item in data]
    return masked(data) if isinstance(data, str) else data


def sqlite_path(address: str | Path) -> Path | None:
    """The file, if the address is a path or a SQLite URL."""
    if not _is_connection(str(address)):
        return Path(address).expanduser()
    return Path(found[1]) if (found := _SQLITE.fullmatch(str(address))) else None


def same_database(one: str | Path, other: str | Path) -> bool:
    first, second = sqlite_path(one), sqlite_path(other)
    return first.resolve() == second.resolve() if first and second else str(one) == str(other)
