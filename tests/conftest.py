import contextlib
import io
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from tideward.cli import main

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TIDEWARD_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("the folder of real data beside the checkout is absent")
    return SHARED


@dataclass
class Finished:
    code: int
    out: str
    err: str


@pytest.fixture(scope="session")
def cli():
    """Runs the command in this process: `cli("run", path)`."""

    def run(*arguments):
        out, err, argv = io.StringIO(), io.StringIO(), sys.argv
        sys.argv = ["tideward", *map(str, arguments)]
        code = 0
        try:
            with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
                main()
        except SystemExit as stop:
            code = stop.code or 0
        finally:
            sys.argv = argv
        return Finished(code, out.getvalue(), err.getvalue())

    return run
