import numpy as np
from numba import njit

from tideward.planning.lanes import LANES, add_to, aligned_zeros, anywhere, load, padded, spread, store, where


@njit
def use_each(numbers, floats, small):
    one, other = load(numbers, (1, 3)), load(numbers, (2,))
    store(floats, (0, 1), (one + 2.5 * other - 1) / spread(4.0))
    add_to(floats, (1, 0), one * other)
    store(small, (2,), where(one < other, 200, where(one == other, 0, 7)))
    store(floats, (2,), load(small, (2,)))
    return anywhere(one > 3)


def test_each_operation_matches_numpy_at_unaligned_offsets_and_leaves_its_neighbours():
    random = np.random.default_rng(0)
    for _ in range(50):
        numbers = random.integers(-4, 5, (3, LANES + 5)).astype(float)
        one, other = numbers[1, 3 : 3 + LANES], numbers[2, :LANES]
        floats, small = np.full((3, LANES + 2), -1.0), np.full(LANES + 3, 99, np.uint8)
        assert use_each(numbers, floats, small) == (one > 3).any()
        chosen = np.select([one < other, one == other], [200, 0], 7)
        assert floats[0].tolist() == [-1, *(one + 2.5 * other - 1) / 4, -1]
        assert floats[1].tolist() == [*(one * other - 1), -1, -1]
        assert floats[2].tolist() == [*chosen, -1, -1]
        assert small.tolist() == [99, 99, *chosen, 99]


def test_working_arrays_start_on_a_cache_line_and_fill_whole_lanes():
    arrays = [aligned_zeros(size, 3) for size in range(1, 20)]
    assert {array.ctypes.data % 64 for array in arrays} == {0}
    assert [padded(count) for count in (0, 1, 16, 17)] == [0, 16, 16, 32]
