from pathlib import Path
from typing import Annotated

import typer


def command(
    run: Annotated[int, typer.Argument(help="The run's number, from 'tideward runs'.")],
    db: Annotated[str, typer.Option(metavar="URL", help="The register that holds it.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new folder for the report.")],
) -> None:
    """Write a stored run's report, workbook and tables again, without solving.

    \b
    Example:
      tideward report 3 --db register.db --out again
    """
    from tideward.api.storing import load_results

    load_results(db, run, out=out)
    print(f"Report: {out / 'report.html'}")
