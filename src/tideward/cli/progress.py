"""A line of progress on a terminal, and only milestones and notices of compiling when the output is piped."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from tideward.cli.messages import say
from tideward.progress import Milestone
from tideward.threads import thread_count

# A compile that starts this long after the last notice gets another, so that no wait goes unexplained.
SECONDS_BETWEEN_NOTICES = 10


@contextmanager
def progress_line() -> Iterator[Callable[[str], None]]:
    with compile_notices(rehearses=True):
        if not sys.stderr.isatty():
            yield lambda text: say(text) if isinstance(text, Milestone) else None
            return
        from rich.console import Console
        from rich.text import Text

        with Console(stderr=True).status("Starting") as status:
            yield (
                lambda text: (
                    status.console.print(Text(text)) if isinstance(text, Milestone) else status.update(Text(text))
                )
            )


@contextmanager
def compile_notices(rehearses: bool = False) -> Iterator[None]:
    """If it `rehearses`, a second process shares the compiling of a run's kernels."""
    from numba.core import event

    class Notice(event.Listener):  # type: ignore[misc]
        last: float | None = None
        wants_help = rehearses

        def on_start(self, started: Any) -> None:
            if self.wants_help and started.data["dispatcher"].__module__.startswith("tideward.planning"):
                self.wants_help = False
                _start_rehearsal(helpers)
            if self.last is None:
                say("Compiling the parts of the solver that this needs. Each is compiled once on each machine.")
            elif time.monotonic() - self.last > SECONDS_BETWEEN_NOTICES:
                say("Compiling another part of the solver.")
            else:
                return
            self.last = time.monotonic()

        def on_end(self, _: object) -> None:
            pass

    with ExitStack() as helpers, event.install_listener("numba:compile", Notice()):
        yield


def _start_rehearsal(helpers: ExitStack) -> None:
    """It only saves time, so a machine with one core, or one that cannot start it, goes without."""
    if thread_count() > 1:
        with suppress(OSError):
            command, quiet = [sys.executable, "-P", "-m", "tideward.planning.rehearsal"], subprocess.DEVNULL
            helper = helpers.enter_context(subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet))
            helpers.callback(helper.terminate)
