"""A page of findings alone, for the commands that assess and do not plan."""

from collections.abc import Sequence
from pathlib import Path

from tideward.exhibits import Findings
from tideward.report.pages import render


def write_page(path: Path | str, title: str, findings: Sequence[Findings]) -> None:
    Path(path).write_text(render("findings_page.html", title=title, findings=findings), encoding="utf-8")
