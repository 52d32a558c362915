import subprocess
import sys

CALLEE = "from tideward.kernels import kernel\n\n@kernel()\ndef factor():\n    return {}\n"
CALLER = """
from tideward.kernels import kernel
from sample.callee import factor

@kernel()
def scaled(number):
    return number * factor()
"""
SCRIPT = "from sample.caller import scaled; print(scaled(10), sum(scaled.stats.cache_hits.values()))"


def test_a_kept_kernel_is_compiled_again_when_one_that_it_calls_has_changed(tmp_path):
    package = tmp_path / "sample"
    package.mkdir()
    (package / "caller.py").write_text(CALLER)

    def answer_and_hits(factor):
        (package / "callee.py").write_text(CALLEE.format(factor))
        return subprocess.check_output([sys.executable, "-B", "-c", SCRIPT], cwd=tmp_path, text=True).split()

    assert [answer_and_hits(factor) for factor in (2, 2, 3)] == [["20", "0"], ["20", "1"], ["30", "0"]]
