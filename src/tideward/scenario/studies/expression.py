"""The `expression` study."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import BeforeValidator, Field

from tideward.reliability.methods.names import LABELS, Method, spelt
from tideward.scenario.schema.limit_state import LimitStateSpec
from tideward.scenario.schema.section import Whole
from tideward.scenario.studies.study import Study

if TYPE_CHECKING:
    from tideward.exhibits import Findings
    from tideward.scenario.workbench import Workbench


class ExpressionStudy(LimitStateSpec, Study):
    """The probability that a formula of random variables is 0 or less, by one method or several."""

    kind: Literal["expression"]
    """A limit state of your own."""
    methods: Annotated[tuple[Annotated[Method, BeforeValidator(spelt)], ...], Field(min_length=1)] = ("auto",)
    """The methods to compare. `auto` picks for itself and checks itself."""
    samples: Annotated[Whole, Field(ge=100, le=10**9)] | None = None
    """How many samples each named sampling method draws; for `subset`, at each level. By default each decides."""

    def check(self, bench: "Workbench", key: str) -> None:
        from tideward.scenario.stages.limit_state import read_limit_state

        read_limit_state(self, f"{key}.", bench.notes)

    def run(self, bench: "Workbench", key: str) -> "Findings":
        import pandas as pd

        from tideward.exhibits import Axis, Chart, Exhibit, Findings, Series, Table
        from tideward.scenario.stages.limit_state import read_limit_state

        posed = read_limit_state(self, f"{key}.", bench.notes)
        seed = bench.scenario.seed
        found = {method: posed.solve(method, self.samples, seed, bench.notes) for method in self.methods if posed}
        bench.raise_problems()
        estimates = {method: estimate for method, estimate in found.items() if estimate is not None}
        results = [
            {"method": method, "used": each.method, "pf": each.pf, "beta": each.beta, "cov": each.cov}
            for method, each in estimates.items()
        ]
        influences = [
            {"method": method, "variable": name, "alpha": alpha, "design_point": each.design_point.get(name)}
            for method, each in estimates.items()
            for name, alpha in each.alphas.items()
        ]
        caption = "`cov` is the relative standard error of sampling."
        exhibits: list[Exhibit] = [Table("probabilities", "Probability of failure", pd.DataFrame(results), caption)]
        if influences:
            bars = [
                Series(LABELS[method], list(each.alphas), [alpha**2 for alpha in each.alphas.values()], "bars")
                for method, each in estimates.items()
                if each.alphas
            ]
            exhibits.append(Chart("Influence factors", Axis("Variable"), Axis("Share of the uncertainty, α²"), bars))
            exhibits.append(Table("design_points", "Design points", pd.DataFrame(influences)))
        return Findings(self.title or "A limit state", [f"Failure is {self.limit_state[:300]} ≤ 0."], exhibits)
