import numpy as np
import pytest

from tideward.planning.spend_range import _convolve


def test_the_kernel_is_a_convolution_with_each_payment_shared_between_two_points():
    random = np.random.default_rng(0)
    chance, steps = random.dirichlet(np.ones(3), (4, 1)), random.uniform(0, 9, (4, 1, 3))
    density, expected = np.eye(1, 64), np.ones(1)
    for own_chance, own_steps in zip(chance[:, 0], steps[:, 0], strict=True):
        expected = np.convolve(expected, own_chance @ np.maximum(1 - abs(own_steps[:, None] - np.arange(11)), 0))
    _convolve(density, chance, steps, np.empty(density.shape[1]))
    assert density[0, : len(expected)] == pytest.approx(expected)
