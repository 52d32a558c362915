import numpy as np
import pytest

from tideward.reliability.expression import Expression

X, Y = np.array([-1.5, 0.25, 2.0]), np.array([1.0, 2.0, 3.0])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x - y / 2 - 1", X - Y / 2 - 1),
        ("-x**2 + 2**-1 + y**y**0.5", -(X**2) + 0.5 + Y**Y**0.5),
        ("where(0 < x <= 1, y, -y)", [-1, 2, -3]),
        ("(x > 0) - (y >= 3)", [0, 1, 0]),
        ("minimum(x, y, 0) + maximum(abs(x),\n sqrt(y))", np.minimum(X, 0) + np.maximum(abs(X), Y**0.5)),
        ("tanh(x) * cos(pi * y) + atan(x) - arctan2(x, y)", np.tanh(X) * [-1, 1, -1] + np.arctan(X) - np.arctan2(X, Y)),
        ("where(x > 0, log(x), 0)", [0, np.log(0.25), np.log(2)]),
        (" + ".join(["x"] * 1000), 1000 * X),
    ],
    ids=range(8),
)
def test_values(text, expected):
    assert Expression(text)({"x": X, "y": Y}) == pytest.approx(expected)


def test_an_undefined_value_is_not_hidden_by_a_comparison_and_a_huge_one_is_quick():
    assert np.isnan(Expression("where(sqrt(x) > 1, 1, 2)")({"x": X})).tolist() == [True, False, False]
    assert Expression("9**9**9**9")({}) == np.inf
    assert Expression("a * pi + exp(b)").names == {"a", "b"}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("print(x)", "not an allowed function"),
        ("x.real", "not allowed"),
        ("x[0]", "not allowed"),
        ("'a' * 3", "not allowed"),
        ("x if y else 1", "not allowed"),
        ("sqrt(x=1)", "not allowed"),
        ("x % 2", "not allowed"),
        ("x ^ 2", r"as \*\*"),
        ("min(x, y)", "Did you mean 'minimum'"),
        ("log(x, 10)", "Give it 1"),
        ("2 x", "cannot be read"),
        ("x # - y", "comment"),
        ("", "cannot be read"),
    ],
)
def test_anything_else_is_refused(text, said):
    with pytest.raises(ValueError, match=said):
        Expression(text)
