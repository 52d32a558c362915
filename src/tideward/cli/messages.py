"""Warnings and assumptions, on standard error."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from tideward.problems import Notes


def say(text: str) -> None:
    print(text, file=sys.stderr)


def show_notes(notes: Notes) -> None:
    for warning in dict.fromkeys(notes.warnings):
        say(f"Warning: {warning}")
    for assumption in dict.fromkeys(notes.assumptions):
        count = len(assumption.asset_ids)
        say(f"Assumed: {assumption.text}" + (f" ({count:,} asset{'s' * (count != 1)})" if count else ""))


def show_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"Warning: {warning}")


def show_assumptions(assumptions: Sequence[Mapping[str, Any]]) -> None:
    """They are part of the result, so they go to standard output."""
    if assumptions:
        print("\nAssumed inputs:")
    for assumption in assumptions:
        count = assumption["assets"]
        print(f"  - {assumption['text']}" + (f" ({count:,} asset{'s' * (count != 1)})" if count else ""))
