from pathlib import Path
from typing import Annotated

import typer


def command(
    db: Annotated[str, typer.Option(metavar="URL", help="The register: a path, a URL, or a results folder.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print a JSON list.")] = False,
) -> None:
    """List the runs stored in a register.

    \b
    Example:
      tideward runs --db results/register.db
    """
    from tideward.api.storing import runs
    from tideward.cli.tables import as_text

    table = runs(Path(db) / "register.db" if "://" not in db and Path(db).is_dir() else db)
    print(table.to_json(orient="records", date_format="iso", double_precision=15) if as_json else as_text(table, None))
