"""Says which of a scenario's limits cannot all be met."""

import numpy as np

from tideward.planning.portfolio.clash import ClashError
from tideward.scenario.stages.budgets import OVERALL
from tideward.scenario.workbench import Workbench


def report_clash(bench: Workbench, clash: ClashError) -> None:
    ids = np.concatenate([bench.members(name).assets["asset_id"].to_numpy() for name in bench.class_names])
    assets = _some([str(ids[asset]) for asset in clash.assets])
    years = _some([str(bench.scenario.start_year + year) for year in clash.years])
    if clash.budget_factor is None:
        message = f"no works that are allowed keep {assets} under the ceiling in {years}, whatever the budget"
        mend = "Raise the ceiling, or allow a work that does more, such as raising the crest"
        bench.notes.problem("constraints.failure_ceilings", message, mend)
    else:
        portfolio, rules = bench.portfolio, bench.scenario.constraints
        names = [name for name in ("committed", "routine_inspections", "failure_ceilings") if getattr(rules, name)]
        pot = portfolio.pots[clash.pot]
        verdict = "cannot pay" if clash.proven else "was not enough for any plan that was found to pay"
        message = f"{verdict} for {' and '.join(f'constraints.{name}' for name in names)} in {years}"
        needed = clash.budget_factor * portfolio.budget[clash.pot, clash.years[0]] + clash.budget_added
        mend = (
            f"The least budget found to do is {np.ceil(needed):,.0f} in that year"
            + (f" (budget.factor {bench.scenario.budget.factor * clash.budget_factor:.3g})" if not clash.budget_added else "")
            + ". Give that, or relax the constraints"
        )
        key = "budget.annual" if pot == OVERALL else f"budget.pots.{pot}.annual"
        bench.notes.problem(key, message + (f", on {assets}" if assets else ""), mend)
    bench.raise_problems()


def _some(names: list[str]) -> str:
    return ", ".join(names[:6]) + (f" and {len(names) - 6:,} more" if len(names) > 6 else "")
