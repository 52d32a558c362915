"""Bodda's equation 38: a plane-stress wall and a compressible reservoir, on nine-node quadrilaterals.

The unknowns are the wall's displacements against the ground, then the water's pressures.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import skfem
from scipy import linalg
from scipy.sparse.linalg import eigs
from skfem.helpers import dot
from skfem.models.elasticity import linear_elasticity
from skfem.models.poisson import laplace, mass

from tideward.arrays import Floats, Ints
from tideward.mechanisms.shaking.wall import Wall

WATER_KG_M3 = 1000.0
PRESSURE_UNIT_PA = 1e7
"""Pressures in this unit are of the displacements' size, which keeps the matrices well scaled."""
RESERVOIR = np.array([-3.0, -1.5, -0.65, -0.2, 0.0])
WET_ROWS = np.array([0.0, 0.07, 0.2, 0.35, 0.5, 0.65, 0.8, 0.92, 1.0])
SHALLOWEST = 0.01
MODES = 4


@dataclass(frozen=True)
class Coupled:
    """M ẍ + C ẋ + K x = `load` × the ground's acceleration. `face` lists the pressures on the wall, from its foot."""

    wall: Wall
    mass: Floats
    stiffness: Floats
    absorption: Floats
    load: Floats
    solid: int
    crest: int
    face: Ints
    face_heights_m: Floats

    @cached_property
    def frequencies_hz(self) -> Floats:
        """The lowest, with no damping and no absorption."""
        flexibility = linalg.solve(self.stiffness, self.mass)
        inverses = eigs(flexibility, MODES, v0=np.ones(len(self.load)), return_eigenvectors=False)
        return np.sort(1 / np.sqrt(inverses.real)) / (2 * np.pi)

    @property
    def damping(self) -> Floats:
        """Rayleigh's in the wall, with the wall's ratio at the first two frequencies, and the water's absorption."""
        first, second = 2 * np.pi * self.frequencies_hz[:2]
        solid, damping = np.s_[: self.solid, : self.solid], self.absorption.copy()
        rayleigh = first * second * self.mass[solid] + self.stiffness[solid]
        damping[solid] = 2 * self.wall.damping_ratio / (first + second) * rayleigh
        return damping


def _solid(wall: Wall, rows: Floats, fineness: int) -> tuple[Any, Floats, Floats]:
    columns = np.linspace(0, wall.thickness_m, 1 + min(int(np.ceil(6 * wall.thickness_m / wall.height_m)), 4))
    mesh = skfem.MeshQuad.init_tensor(columns, rows).refined(fineness)
    x, y = mesh.p
    mesh = skfem.MeshQuad(np.array([x * (1 + (wall.taper - 1) * y / wall.height_m), y]), mesh.t)
    basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementQuad2()), intorder=4)
    modulus, poisson = 1e6 * wall.elastic_modulus_mpa, wall.poisson_ratio
    stiffness = linear_elasticity(modulus * poisson / (1 - poisson**2), modulus / (2 + 2 * poisson)).assemble(basis)
    inertia = skfem.BilinearForm(lambda u, v, _: dot(u, v)).assemble(basis)
    return basis, wall.concrete_density_kg_m3 * inertia.toarray(), stiffness.toarray()


def _water(wall: Wall, depth: float, fineness: int) -> tuple[Floats, list[Floats]]:
    """The nodes under the surface; their mass, stiffness and absorption; and their overlap on the wall's face."""
    mesh = skfem.MeshQuad.init_tensor(depth * RESERVOIR, depth * WET_ROWS).refined(fineness)
    basis, speed = skfem.Basis(mesh, skfem.ElementQuad2(), intorder=4), wall.sound_speed_m_s

    def along(axis: int, place: float) -> Any:
        return mass.assemble(basis.boundary(mesh.facets_satisfying(lambda x: np.isclose(x[axis], place))))

    bed = (1 - wall.bed_reflection) / (1 + wall.bed_reflection)
    absorption = (along(0, depth * RESERVOIR[0]) + bed * along(1, 0.0)) / speed
    matrices = (mass.assemble(basis) / speed**2, laplace.assemble(basis), absorption, along(0, 0.0))
    return basis.doflocs, [matrix.toarray() for matrix in matrices]


def _on_face(points: Floats, depth: float) -> Ints:
    nodes = np.flatnonzero((np.abs(points[0]) < 1e-9) & (points[1] < depth * (1 + 1e-9)))
    return nodes[np.argsort(points[1, nodes])]


def couple(wall: Wall, fineness: int = 0) -> Coupled:
    """Each step of `fineness` halves the elements. Water within 1% of the foot or the crest is taken to be there."""
    height, share = wall.height_m, wall.water_depth_m / wall.height_m
    depth = 0.0 if share < SHALLOWEST else height if share > 1 - SHALLOWEST else wall.water_depth_m
    dry_rows = np.linspace(depth, height, 1 + int(np.ceil(8 * (1 - depth / height))))
    basis, inertia, stiffness = _solid(wall, np.union1d(depth * WET_ROWS, dry_rows), fineness)
    sideways = np.isin(np.arange(basis.N), basis.split_indices()[0])
    points = np.where(sideways, basis.doflocs, np.inf)
    solid = kept = np.flatnonzero(basis.doflocs[1] > 1e-9)
    crest = int(np.searchsorted(solid, _on_face(points, height)[-1]))
    absorption, face, heights = np.zeros_like(inertia), np.zeros(0, int), np.zeros(0)
    if depth:
        nodes, (squeeze, flow, absorbed, overlap) = _water(wall, depth, fineness)
        wet = _on_face(nodes, depth)
        push = np.zeros((basis.N, nodes.shape[1]))
        push[_on_face(points, depth)] = overlap[wet]
        none, unit = np.zeros_like(push), PRESSURE_UNIT_PA
        weight = 1e3 * unit
        inertia = np.block([[inertia, none], [weight / unit * WATER_KG_M3 * push.T, weight * squeeze]])
        stiffness = np.block([[stiffness, -unit * push], [none.T, weight * flow]])
        absorption = linalg.block_diag(absorption, weight * absorbed)
        kept = np.append(solid, basis.N + np.flatnonzero(nodes[1] < depth * (1 - 1e-9)))
        face, heights = np.searchsorted(kept, basis.N + wet[:-1]), nodes[1, wet[:-1]]
    load = -inertia[:, np.flatnonzero(sideways)].sum(axis=1)
    free = np.ix_(kept, kept)
    return Coupled(wall, inertia[free], stiffness[free], absorption[free], load[kept], len(solid), crest, face, heights)
