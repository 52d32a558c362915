"""Every test that takes `register` runs on SQLite and on a PostgreSQL server that is started here, on loopback."""

import csv
import io
import itertools
import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest
import sqlalchemy as sa

PASSWORD = "Tr0ub4dor-x9"
SCENARIO = """\
name: Small
start_year: 2027
years: 3
discount_rate: 3.5%
plans: [do_nothing]
register: {register}
classes:
  wall:
    deterioration:
      model: markov
      matrix: [[.9, .1, 0, 0, 0], [0, .9, .1, 0, 0], [0, 0, .9, .1, 0], [0, 0, 0, .9, .1], [0, 0, 0, 0, 1]]
    failure: {{model: table, annual_probability: [0.001, 0.002, 0.006, 0.03, 0.12]}}
    works:
      replace: {{cost: {{per_m: 50}}, effect: renew}}
"""


def _server_programs():
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")) or [shutil.which("initdb")]
    if found[-1] is None:
        pytest.skip("PostgreSQL's server is not installed")
    return Path(found[-1]).parent


@pytest.fixture(scope="session")
def postgres():
    """Gives a function that makes an empty database and returns its URL."""
    psycopg = pytest.importorskip("psycopg")
    programs = _server_programs()
    # The server refuses to run as root, and its own user cannot enter pytest's folders.
    owner = {"user": "postgres", "group": "postgres", "extra_groups": []} if os.geteuid() == 0 else {}
    with tempfile.TemporaryDirectory() as home, pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("PG")]:
            patch.delenv(name)
        if owner:
            shutil.chown(home, "postgres", "postgres")

        def call(program, *arguments):
            command = [programs / program, "-D", "data", *arguments]
            subprocess.run(command, cwd=home, check=True, stdout=subprocess.DEVNULL, **owner)

        Path(home, "password").write_text(PASSWORD)
        Path(home, "password").chmod(0o644)
        call("initdb", "-U", "tester", "--pwfile=password", "--auth=password", "-E", "UTF8", "--locale=C", "--no-sync")
        with socket.socket() as free:
            free.bind(("127.0.0.1", 0))
            port = free.getsockname()[1]
        settings = f"-p {port} -h 127.0.0.1 -c unix_socket_directories= -c fsync=off -c DateStyle=SQL,DMY"
        call("pg_ctl", "-w", "-l", "log", "-o", settings, "start")
        server, numbers = f"postgresql://tester:{PASSWORD}@127.0.0.1:{port}", itertools.count()

        def new_database():
            name = f"register_{next(numbers)}"
            with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
                connection.execute(f"CREATE DATABASE {name}")
            return f"{server}/{name}"

        try:
            yield new_database
        finally:
            call("pg_ctl", "-w", "-m", "immediate", "stop")


class Register:
    def __init__(self, address, folder, cli):
        self.address, self.folder, self.cli = address, folder, cli
        self.dialect = "postgresql" if "://" in address else "sqlite"

    def file(self, text, name="table.csv"):
        (self.folder / name).write_bytes(text.encode())
        return self.folder / name

    def scenario(self, register):
        return self.file(SCENARIO.format(register=register), "scenario.yaml")

    def load(self, kind, text, *flags, code=0):
        done = self.cli("import", kind, self.file(text), "--db", self.address, *flags)
        assert done.code == code, done.err
        return done

    def export(self, kind, *flags):
        done = self.cli("export", kind, "--db", self.address, *flags)
        assert done.code == 0, done.err
        return done.out

    def rows(self, kind, *names):
        rows = csv.DictReader(io.StringIO(self.export(kind), newline=""))
        return [tuple(row[name] for name in names) for row in rows]

    @contextmanager
    def connected(self):
        """A connection that owes nothing to the code under test."""
        url = self.address.replace("://", "+psycopg://") if "://" in self.address else f"sqlite:///{self.address}"
        with sa.create_engine(url, poolclass=sa.NullPool).begin() as connection:
            if self.dialect == "sqlite":
                connection.exec_driver_sql("PRAGMA foreign_keys = ON")
            yield connection

    def sql(self, statement):
        with self.connected() as connection:
            result = connection.execute(sa.text(statement))
            return [tuple(row) for row in result] if result.returns_rows else None

    def everything(self):
        with self.connected() as connection:
            names = sa.inspect(connection).get_table_names()
            return {name: set(map(tuple, connection.exec_driver_sql(f"SELECT * FROM {name}"))) for name in names}


@pytest.fixture(params=["sqlite", "postgresql"])
def new_register(request, tmp_path, cli):
    numbers = itertools.count()

    def new():
        if request.param == "sqlite":
            return Register(str(tmp_path / f"register_{next(numbers)}.db"), tmp_path, cli)
        return Register(request.getfixturevalue("postgres")(), tmp_path, cli)

    return new


@pytest.fixture
def register(new_register):
    return new_register()
