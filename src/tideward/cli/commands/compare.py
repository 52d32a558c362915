from typing import Annotated

import typer

Which = Annotated[str, typer.Argument(help="A results folder, or a run's number in the register given by --db.")]


def command(
    a: Which,
    b: Which,
    db: Annotated[str | None, typer.Option(metavar="URL", help="The register that holds the runs.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print every row, as JSON.")] = False,
) -> None:
    """Say what changed between two runs: the inputs, the totals and next year's works.

    \b
    Example:
      tideward compare 1 2 --db register.db
    """
    from tideward.api.comparing import compare
    from tideward.cli.tables import as_text

    tables = vars(compare(a, b, db=db))
    if as_json:
        parts = (f'"{name}": {rows.to_json(orient="records", double_precision=15)}' for name, rows in tables.items())
        print("{" + ", ".join(parts) + "}")
        return
    titles = ("Settings that changed", "Assets that changed", "Totals", "First-year works that changed")
    for title, rows in zip(titles, tables.values(), strict=True):
        print(f"{title}:\n{as_text(rows)}\n")
