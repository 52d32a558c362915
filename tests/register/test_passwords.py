import zipfile
import zlib
from urllib.parse import urlsplit

import pytest

from tideward import load_scenario
from tideward.register.address import masked

pytestmark = pytest.mark.parametrize("new_register", ["postgresql"], indirect=True)


def test_a_password_is_in_no_message_result_or_stored_run(register):
    register.load("assets", "asset_id,class,length_m,grade,consequence\nA,wall,10,1,1000\n")
    scenario, out = register.scenario(f"{{database: '{register.address}'}}"), register.folder / "out"
    setting = f"register.database={register.address}"
    commands = [
        ("run", scenario, "--out", out, "--set", setting),
        ("run", scenario, "--out", out, "--db", register.address),
        ("runs", "--db", register.address),
        ("check", scenario),
    ]
    finished = [register.cli(*command) for command in commands]
    assert [done.code for done in finished] == [0] * len(commands)
    seen = [repr((finished, load_scenario(scenario), register.everything())).encode()]
    seen += [
        zlib.decompress(row[0]) for row in register.sql("SELECT content FROM run_artefacts WHERE name LIKE '%.json'")
    ]
    for path in filter(lambda path: path.is_file(), out.rglob("*")):
        seen.append(path.read_bytes())
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                seen += map(archive.read, archive.namelist())
    assert not [text[:60] for text in seen if urlsplit(register.address).password.encode() in text]


def test_a_password_is_in_no_error(register):
    url = urlsplit(register.address)
    place = f"{url.hostname}:{url.port}"
    for address in (
        f"postgresql://tester:wrong-SECRET@{place}{url.path}",
        f"postgresql://tester:SECRET%40SECRET@{place}{url.path}",
        f"postgresql://tester@{place}{url.path}?password=SECRET",
        f"postgresql://tester:SECRET@{url.hostname}:port{url.path}",
        f"mysql://tester:SECRET@{place}{url.path}",
        f"postgresql:/tester:SECRET@{place}{url.path}",
        f"host={url.hostname} port={url.port} password=SECRET",
        f"{register.address}_absent",
    ):
        for command in (
            ("export", "assets", "--db", address),
            ("check", register.scenario("{}"), "--set", f"register.database={address}"),
            ("check", register.scenario("{}"), "--set", f"register.databse={address}"),
            ("check", register.scenario("{}"), "--set", f"register={address}"),
            ("check", register.scenario("{}"), "--set", f"register.assets={address}"),
        ):
            done = register.cli(*command)
            assert done.code == 2
            assert "SECRET" not in done.err and url.password not in done.err


def test_masking_leaves_the_rest_of_the_address(new_register):
    assert masked("postgresql://me:a@b/c:d@host:5432/db") == "postgresql://me:***@host:5432/db"
    assert masked("postgresql://me@host:5432/db") == "postgresql://me@host:5432/db"
