"""The `tideward` command: finds the commands, and turns a user's mistake into a message."""

import gc
import importlib
import io
import logging
import os
import pkgutil
import sys
from pathlib import Path
from typing import Annotated

import typer

from tideward.cli.messages import ShownWarnings, say
from tideward.files.output.failures import advice_for
from tideward.problems import InputError

FIRST = ("demo", "init", "check", "run", "policy")
OBJECTS_BETWEEN_COLLECTIONS = 1_000_000


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(version("tideward"))
        raise typer.Exit


def _tideward(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Plan the inspection and repair of flood defences within a budget.

    \b
    Example:
      tideward init my_plan --assets register.csv
      tideward run my_plan/scenario.yaml
    """


def build_app() -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_tideward)
    found = {each.name: each.ispkg for each in pkgutil.iter_modules([str(Path(__file__).parent / "commands")])}
    for name in sorted(found, key=lambda name: FIRST.index(name) if name in FIRST else len(FIRST)):
        module = f"tideward.cli.commands.{name}" + (".command" if found[name] else "")
        app.command(name.rstrip("_"))(importlib.import_module(module).command)
    return app


def main() -> None:
    # The solvers share the cores among their own threads, and BLAS's would only contend with them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Loading the libraries makes a great many objects that all stay, so searching them for garbage is wasted.
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    logging.getLogger("tideward").addHandler(shown := ShownWarnings())
    try:
        build_app()(prog_name="tideward")
    except InputError as error:
        say(str(error))
        if len(error.problems) > 1:
            say(f"\n{len(error.problems):,} problems.")
        sys.exit(2)
    except OSError as error:
        say(f"{error.filename or 'A file'}: {error.strerror or error}. {advice_for(error)}.")
        sys.exit(2)
    finally:
        logging.getLogger("tideward").removeHandler(shown)
        # Python would search them all once more as it shuts down.
        gc.freeze()
