"""Arguments in, progress and messages out."""

from tideward.cli.app import main

__all__ = ["main"]
