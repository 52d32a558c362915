"""Tideward plans the inspection and repair of flood defences. The names in `__all__` are its Python interface."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tideward.api.running import run
    from tideward.mechanisms.catalogue import add_mechanism
    from tideward.mechanisms.mechanism import Input, Mechanism, Scatter
    from tideward.problems import InputError
    from tideward.scenario.loading import load_scenario
    from tideward.scenario.one_asset.pomdp_py_problem import pomdp_py_problem
    from tideward.scenario.results import Results
    from tideward.scenario.schema.scenario import Scenario

__all__ = [
    "Input",
    "InputError",
    "Mechanism",
    "Results",
    "Scatter",
    "Scenario",
    "add_mechanism",
    "load_scenario",
    "pomdp_py_problem",
    "run",
]

# Each is imported when it is first used, so that the command line starts quickly.
_HOMES = {
    "Input": "mechanisms.mechanism",
    "InputError": "problems",
    "Mechanism": "mechanisms.mechanism",
    "Results": "scenario.results",
    "Scatter": "mechanisms.mechanism",
    "Scenario": "scenario.schema.scenario",
    "add_mechanism": "mechanisms.catalogue",
    "load_scenario": "scenario.loading",
    "pomdp_py_problem": "scenario.one_asset.pomdp_py_problem",
    "run": "api.running",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'tideward' has no attribute '{name}'")
    return getattr(importlib.import_module(f"tideward.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
