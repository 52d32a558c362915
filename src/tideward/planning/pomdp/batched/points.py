"""The beliefs at which each year of a group's policies is backed up.

Interpolation splits each real belief among several nodes of the graph. Pooling the visited nodes of a cluster, weighted
by their visits, roughly undoes that. The clusters are Ward's ("Hierarchical grouping to optimize an objective
function").
"""

from typing import NamedTuple

import numpy as np

from tideward.arrays import Floats, Ints
from tideward.kernels import lean_kernel
from tideward.planning.forward import Followed
from tideward.planning.lanes import LANES, add_to, aligned_empty, anywhere, load, spread, store, where
from tideward.planning.pomdp.batched.graph import Graph
from tideward.planning.pomdp.batched.visits import FEWEST_VISITS

LEAST_MASS = 1e-9


class Points(NamedTuple):
    """Each year's first `pooled` points have their work given, and the rest may take any.

    A lane with fewer points than its neighbours has zeros in their place.
    """

    belief: Floats  # (years, width, states, lanes)
    work: Floats  # (years, width, lanes)
    pooled: Ints  # (years,)
    in_all: Ints  # (years,)


def points_for(years: int, width: int, states: int) -> Points:
    """The first year has one point, for the starting belief."""
    belief, work = aligned_empty(years, width, states, LANES), aligned_empty(years, width, LANES)
    belief[0, 0] = 0.0
    return Points(belief, work, np.zeros(years, np.int64), np.ones(years, np.int64))


def clustered(features: Floats, count: int) -> Ints:
    """Ward's clusters of the graph's nodes."""
    from scipy.cluster.hierarchy import fcluster, ward

    if len(features) <= count:
        return np.arange(len(features))
    return np.asarray(fcluster(ward(features), count, "maxclust") - 1, np.int64)


@lean_kernel()
def pool_points(
    graph: Graph, cluster: Ints, chosen: Ints, visits: Floats, most: int, pools: Floats, points: Points
) -> None:
    """From the second year on: the mean of the visited nodes of each cluster that take the same work.

    It keeps the `most` heaviest. `cluster` is (nodes,). `chosen`, the works, and `visits` are (years, nodes, lanes).
    `pools` (clusters × works, states + 2, lanes) is working space, for the sums, their weight and its rank.
    """
    (nodes, states), works = graph.belief.shape, graph.outcome.shape[1]
    weight, rank = states, states + 1
    for year in range(1, len(visits)):
        for pool in range(len(pools)):
            for row in range(rank):
                store(pools, (pool, row), 0.0)
        for node in range(nodes):
            here = load(visits, (year, node))
            for work in range(works if anywhere(here > FEWEST_VISITS) else 0):
                part = where(load(chosen, (year, node)) == work, where(here > FEWEST_VISITS, here, 0.0), 0.0)
                if anywhere(part > 0):
                    pool = cluster[node] * works + work
                    add_to(pools, (pool, weight), part)
                    for state in range(states):
                        add_to(pools, (pool, state), part * graph.belief[node, state])
        count = 0
        for pool in range(len(pools)):
            own, heavier = load(pools, (pool, weight)), spread(0.0)
            if not anywhere(own > 0):
                continue
            for other in range(len(pools)):
                rival = load(pools, (other, weight))
                heavier += where(rival > own, 1.0, where(rival == own, other < pool, 0.0))
            store(pools, (pool, rank), heavier)
            for lane in range(LANES):
                place, mass = int(pools[pool, rank, lane]), pools[pool, weight, lane]
                if mass == 0 or place >= most:
                    continue
                while count <= place:
                    store(points.work, (year, count), load(chosen, (year, 0)))
                    for state in range(states):
                        store(points.belief, (year, count, state), 0.0)
                    count += 1
                points.work[year, place, lane], scale = pool % works, 1 / mass
                for state in range(states):
                    points.belief[year, place, state, lane] = pools[pool, state, lane] * scale
        points.pooled[year] = points.in_all[year] = count


@lean_kernel()
def add_reached_points(first: Ints, followed: Followed, points: Points) -> None:
    """After the pooled points, puts the beliefs that the last policies reach, as far as there is room."""
    width, states = points.belief.shape[1:3]
    for year in range(1, len(points.in_all)):
        count = points.pooled[year]
        for lane in range(len(first)):
            place = points.pooled[year]
            for node in range(first[lane, year], first[lane, year + 1]):
                held = 0.0
                for state in range(states if followed.reached[node] else 0):
                    held += followed.mass[node, state]
                if held <= LEAST_MASS or place == width:
                    continue
                if place == count:
                    for state in range(states):
                        store(points.belief, (year, count, state), 0.0)
                    count += 1
                for state in range(states):
                    points.belief[year, place, state, lane] = followed.mass[node, state] / held
                place += 1
        points.in_all[year] = count
