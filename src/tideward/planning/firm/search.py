"""The search for the best plan whose firm works are certain or absent in the firm years.

It alternates two steps from a plan that is near, such as the one that responds freely. `choosing` picks dates on a
model of the total at that plan's prices. `completing` then plans all else around them, and gives the exact total.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from tideward.arrays import Ints
from tideward.planning.evaluate import evaluate
from tideward.planning.firm.choosing import Chooser
from tideward.planning.firm.completing import completed
from tideward.planning.firm.schemes import cost_shares, with_cost_shares
from tideward.planning.firm.terms import (
    FirmTerms,
    dated_choices,
    keeps_dates,
    rounded_dates,
    with_allowed,
    work_chances,
    works_allowed,
)
from tideward.planning.firm.trials import Graphs
from tideward.planning.model import Portfolio
from tideward.planning.policy import Plan
from tideward.planning.portfolio import tuning
from tideward.planning.portfolio.solution import Settings, Solution, WarmStart, Watch
from tideward.progress import Progress, silent

FEWEST_TRIES, MOST_TRIES, ASSET_YEARS_TRIED = 3, 16, 600
"""How many sets of dates are completed, if the assets are few. With more, one job counts too little for a second."""
WORK_FACTOR = 0.15
"""Each completion's share of a whole search's work."""
THRESHOLDS = (0.5, 0.15, 1e-3)
"""If no dates that the model chose keep the ceilings, works are dated at these chances of being needed."""


class FirmSearch:
    """`portfolio` must bar what it cannot afford. `best` has no proof: its `lower_bound` is for its own dates."""

    def __init__(
        self, portfolio: Portfolio, terms: FirmTerms, settings: Settings, graphs: Graphs, progress: Progress = silent
    ) -> None:
        self.portfolio, self.terms, self.graphs, self.progress = portfolio, terms, graphs, progress
        self.settings = replace(settings, work_factor=WORK_FACTOR * settings.work_factor, needs_no_proof=True)
        self.allowed = works_allowed(portfolio, terms.years)
        self.random, self.watch = np.random.default_rng(settings.seed), Watch(settings.seconds, progress)
        self.best: Solution | None = None
        self.interrupted = False
        self._tried: set[bytes] = set()

    def offer(self, plans: Sequence[Plan], near: Solution) -> None:
        """Keeps the best of these plans that is firm and keeps every limit. They take the prices of `near`."""
        portfolio, is_firm = self.portfolio, self.terms.is_firm
        for plan in plans:
            chance = work_chances(portfolio, plan, self.terms.years)
            dates = rounded_dates(chance, self.allowed, is_firm)
            if keeps_dates(chance, dates, is_firm).all() and not chance[~self.allowed].any():
                plan = with_cost_shares(portfolio, plan, cost_shares(portfolio, self.terms, dates))
                self._keep(replace(near, plan=plan, score=evaluate(portfolio, plan)))

    def run(self, near: Solution, enough: float = 0.0) -> None:
        """Stops early at a total that is low `enough`."""
        assets, years = self.portfolio.assets, self.portfolio.years
        tries = min(max(ASSET_YEARS_TRIED // (assets * years), FEWEST_TRIES), MOST_TRIES) if assets <= tuning.FEW else 1
        centre, chooser = near, None
        for number in range(tries):
            if self._is_over(enough):
                return
            if number and self.best is not None and self.best is not centre:
                centre, chooser = self.best, None
            if chooser is None:
                self.progress("Choosing dates for the firm works")
                prices = (near.prices + centre.prices) / 2
                chooser = Chooser(self.portfolio, self.terms, centre.plan, centre.score, prices, self.graphs)
            if (dates := self._new(chooser.proposals(self.random, is_cautious=number % 2 == 0))) is not None:
                self._complete(dates, chooser, near)
            for threshold in THRESHOLDS if self.best is None else ():
                if not self._is_over(np.inf) and (dates := self._new(iter([chooser.rounded(threshold)]))) is not None:
                    self._complete(dates, chooser, near)

    def _is_over(self, enough: float) -> bool:
        if self.best is None:
            return self.interrupted
        return self.interrupted or self.best.score.total <= enough or self.watch.is_past(1.0)

    def _new(self, proposals: Iterator[Ints]) -> Ints | None:
        return next((dates for dates in proposals if dates.tobytes() not in self._tried), None)

    def _complete(self, dates: Ints, chooser: Chooser, near: Solution) -> None:
        self._tried.add(dates.tobytes())
        self.progress("Planning around the firm works")
        dated = with_allowed(self.portfolio, self.allowed & dated_choices(dates, self.terms.is_firm))
        plan, prices = chooser.plan_for(dates), chooser.prices
        start = near.start or WarmStart({}, prices, prices, 0, 0.0)
        start = replace(start, graphs=self.graphs.nodes, prices=prices, plan=plan)
        if self.portfolio.assets * self.portfolio.years <= tuning.TINY_ASSET_YEARS:
            # Whole firm jobs may be most of the earlier gap, and they have dates now.
            start = replace(start, gap=0.0)
        shares = cost_shares(self.portfolio, self.terms, dates)
        if (found := completed(dated, dates, shares, self.settings, start, silent)) is not None:
            self.interrupted |= found.stopped == "interrupted"
            self._keep(found)

    def _keep(self, found: Solution) -> None:
        score = found.score
        if score.within_budget and score.within_ceilings and (self.best is None or score.total < self.best.score.total):
            self.best = found
