"""The `tideward` command: finds the commands, and turns a user's mistake into a message."""

import importlib
import pkgutil
import sys

import typer

from tideward.cli import commands
from tideward.problems import InputError


def build_app() -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(lambda: None)
    for found in pkgutil.iter_modules(commands.__path__):
        module = importlib.import_module(f"{commands.__name__}.{found.name}")
        app.command(found.name.rstrip("_"))(module.command)
    return app


def main() -> None:
    try:
        build_app()()
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
