"""Warnings and assumptions, on standard error."""

import sys

from tideward.problems import Notes


def say(text: str) -> None:
    print(text, file=sys.stderr)


def show_notes(notes: Notes) -> None:
    for warning in dict.fromkeys(notes.warnings):
        say(f"Warning: {warning}")
    for assumption in dict.fromkeys(notes.assumptions):
        count = len(assumption.asset_ids)
        say(f"Assumed: {assumption.text}" + (f" ({count:,} asset{'s' * (count != 1)})" if count else ""))
