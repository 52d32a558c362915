"""Puts a run's inputs and results into the register."""

from pathlib import Path

from tideward.register.runs import Run, packed_table, store_run
from tideward.scenario.results import Results
from tideward.scenario.stages.register import store_register
from tideward.scenario.workbench import Workbench


def store(bench: Workbench, results: Results, database: str, folder: Path | None) -> Run:
    scenario, summary = bench.scenario, results.summary
    if scenario.register_ is not None:
        store_register(scenario.register_, bench.tables, database)
    run = Run(
        name=scenario.name,
        version=summary["tideward_version"],
        seed=scenario.seed,
        variant=", ".join(summary["variants"]),
        scenario=scenario.model_dump(mode="json", by_alias=True, warnings=False),
        fingerprint=summary.get("fingerprint", ""),
        summary=summary,
        folder="" if folder is None else str(folder.resolve()),
        artefacts={name: packed_table(table) for name, table in results.tables.items()},
    )
    return store_run(database, run)
