"""Choosing assets by the values in their columns."""

from typing import Annotated, Any

from pydantic import BeforeValidator


def as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Where = dict[str, Annotated[tuple[str, ...], BeforeValidator(as_list)]]
