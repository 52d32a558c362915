import subprocess
import sys

# A kernel that the rehearsal called with other types than a run's would be compiled twice, and save nothing.
SCRIPT = """
import gc, sys
from tideward.cli import main
from tideward.planning.rehearsal import rehearse

def loaded():
    kernels = [each for each in gc.get_objects() if type(each).__name__ == "CPUDispatcher"]
    return {(each.__name__, types) for each in kernels for types in each.signatures if "tideward" in each.__module__}

for arguments in ("init plan --assets assets.csv", "run plan/scenario.yaml --plans renewal,optimal"):
    sys.argv[1:] = arguments.split()
    try:
        main()
    except SystemExit as ending:
        assert not ending.code
gc.unfreeze()
in_run = loaded()
rehearse()
assert {"back_up", "weigh_works"} <= {name for name, _ in in_run}
assert loaded() == in_run, loaded() - in_run
"""


def test_the_rehearsal_compiles_just_what_a_first_run_needs(tmp_path):
    rows = [f"A{number},Embankment,{300 + number},{2 + number % 4}" for number in range(8)]
    (tmp_path / "assets.csv").write_text("\n".join(["asset_id,class,length_m,grade", *rows]))
    done = subprocess.run([sys.executable, "-c", SCRIPT], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-2000:]
