"""The methods' names, apart from their code so that a schema can use them."""

from typing import Literal, get_args

Method = Literal["auto", "fosm", "form", "sorm", "monte_carlo", "latin_hypercube", "importance_sampling", "subset"]
METHODS: tuple[Method, ...] = get_args(Method)
SHORT: dict[str, Method] = {
    "mc": "monte_carlo",
    "lhs": "latin_hypercube",
    "is": "importance_sampling",
    "importance": "importance_sampling",
    "subset_simulation": "subset",
}
LABELS: dict[Method, str] = {
    "auto": "The default method",
    "fosm": "FOSM",
    "form": "FORM",
    "sorm": "SORM",
    "monte_carlo": "Monte Carlo",
    "latin_hypercube": "Latin hypercube",
    "importance_sampling": "Importance sampling",
    "subset": "Subset simulation",
}


def spelt(name: object) -> object:
    """A method's own name, from a short form or another way of writing it."""
    if not isinstance(name, str):
        return name
    plain = name.strip().lower().replace("-", "_").replace(" ", "_")
    return SHORT.get(plain, plain)
