"""The condensed route against a really split mesh, assembled here by scikit-fem alone in Cartesian axes."""

import numpy as np
import pytest
import skfem
from scipy import linalg, sparse
from skfem.helpers import dot
from skfem.models.elasticity import lame_parameters, linear_elasticity

from hotr_core import Crack, load_model, natural_frequencies, simulate, solve_contact
from hotr_core.crack.field import harmonic_field
from hotr_core.crack.nodes import MeshCrack, condense
from hotr_core.crack.split import split_mesh
from hotr_core.response.harmonic_balance import harmonic_balance
from hotr_core.response.problem import reduce_to_gaps
from hotr_core.structure.build import build_structure
from tests.cases import small_axle, small_beam

AXLE_NODES = {1: [(0, 0)], 2: [(0, 0), (0, 1), (0, -1), (1, 0)]}
AXLE_NODES[3] = [*AXLE_NODES[2], (1, 1), (1, -1), (2, 0)]


class Whole:
    """The whole mesh. A node is (station, layer from the surface, sector)."""

    def __init__(self, model, station=None, split=()):
        self.model, self.round = model, model.kind == "axle"
        counts = np.array(model.elements)
        box = (skfem.MeshHex if self.round else skfem.MeshQuad).init_tensor(
            *(np.arange(n + 1.0) for n in counts)
        )
        index = box.p.astype(int)
        self.cell_corner = index[:, box.t].min(axis=1)
        self.unit_corners = index[:, box.t] - self.cell_corner[:, None]
        if self.round:
            index[2] %= counts[2]
        index, number = np.unique(index, axis=1, return_inverse=True)
        cells, self.pairs = number[box.t], []
        for node in split:
            old = int(np.flatnonzero(((station, *node)[: len(index)] == index.T).all(axis=1))[0])
            cells[(cells == old) & (self.cell_corner[0] == station)] = index.shape[1]
            self.pairs.append((len(index) * old, len(index) * index.shape[1]))
            index = np.column_stack([index, index[:, old]])
        self.index, self.mesh = index, type(box)(self.place(index), cells)
        element = skfem.ElementHex1() if self.round else skfem.ElementQuad1()
        self.basis = skfem.Basis(self.mesh, skfem.ElementVector(element), intorder=3)

        material = model.material
        lame, shear = lame_parameters(material.youngs_modulus_gpa * 1e9, material.poisson_ratio)
        scale = 1 if self.round else model.thickness_mm / 1e3
        lame = lame if self.round else 2 * lame * shear / (lame + 2 * shear)
        held = index[0] == 0 if self.round else (index[0] % counts[0] == 0) & (2 * index[1] == counts[1])
        self.free = sparse.eye_array(self.basis.N, format="csr")[np.repeat(~held, len(index))]
        inertia = skfem.BilinearForm(lambda u, v, w: material.density_kg_m3 * dot(u, v))
        self.K, self.M = (
            scale * self.free @ form.assemble(self.basis) @ self.free.T
            for form in (linear_elasticity(lame, shear), inertia)
        )

    def place(self, index):
        model, (along, down, *around) = self.model, index / np.array(self.model.elements)[:, None]
        if not self.round:
            return np.array([along * model.length_mm, (0.5 - down) * model.height_mm]) / 1e3
        x = along * model.profile_mm[-1][0]
        r = ((1 - down) * np.interp(x, *np.transpose(model.profile_mm)) + down * model.bore_mm) / 2
        return np.array([x, r * np.cos(2 * np.pi * around[0]), r * np.sin(2 * np.pi * around[0])]) / 1e3

    def load(self):
        y = self.mesh.p[1]
        end = 1.0 * (self.index[0] == self.model.elements[0])
        forces = np.zeros(self.mesh.p.T.shape, complex)
        forces[:, 0] = end * (y - 1j * self.mesh.p[2]) if self.round else (end - (self.index[0] == 0)) * y
        return self.free @ forces.ravel() * self.model.moment_nm / (end @ y**2)

    def strain(self, gauge):
        model = self.model
        if self.round:
            length, wall = (
                model.profile_mm[-1][0],
                (np.interp(gauge.x_mm, *np.transpose(model.profile_mm)) - model.bore_mm) / 2,
            )
        else:
            length, wall = model.length_mm, model.height_mm
        at = np.array([gauge.x_mm / length, gauge.depth_mm / wall, gauge.angle_deg % 360 / 360])
        corner, local = np.divmod(at[: len(self.index)] * model.elements, 1)
        cell = int(np.flatnonzero((corner == self.cell_corner.T).all(axis=1))[0])
        shares = np.where(self.unit_corners[:, :, cell], local[:, None], 1 - local[:, None]).prod(axis=0)
        point = (shares @ self.basis.elem.elem.doflocs)[:, None]
        probe = skfem.Basis(
            self.mesh, self.basis.elem, elements=np.array([cell]), quadrature=(point, np.ones(1))
        )
        row = np.zeros(self.basis.N)
        row[probe.element_dofs[:, 0]] = [shape[0].grad[0, 0, 0, 0] for shape in probe.basis]
        return self.free @ row


@pytest.mark.parametrize(
    ("model", "station", "layers", "sector"),
    [
        (small_beam(), 8, 1, 0),  # the gauge's element holds a split node
        (small_beam(), 9, 3, 0),
        (small_beam(), 17, 2, 0),
        (small_axle(), 3, 3, 1),  # likewise, on a taper
        (small_axle(), 1, 2, 7),
        (small_axle(elements=[10, 4, 7]), 9, 1, 4),
    ],
)
def test_condensing_equals_splitting(model, station, layers, sector):
    structure, frequency = build_structure(model), 173.0
    nodes = [(layer, 0) for layer in range(layers)]
    if model.kind == "axle":
        nodes = [(layer, (sector + aside) % model.elements[2]) for layer, aside in AXLE_NODES[layers]]
    whole = Whole(model, station, nodes)
    alpha, beta = structure.rayleigh
    number = whole.free.T @ np.arange(whole.free.shape[0])
    pairs = [(int(number[i]), int(number[j])) for i, j in whole.pairs]
    damping = alpha * whole.M + beta * whole.K
    u = solve_contact(
        whole.M, damping, whole.K, whole.load(), pairs, penalty=structure.penalty, frequency_hz=frequency
    )
    expected = u @ np.array([whole.strain(gauge) for gauge in model.gauges]).T

    found = simulate(model, frequency, MeshCrack(station, layers, sector).described(structure.grid)).strain
    np.testing.assert_allclose(found[:3], expected[:3], rtol=1e-8)


@pytest.mark.parametrize("model", [small_beam(), small_axle(), small_axle(bore_mm=114, elements=[10, 2, 12])])
def test_modes_equal_those_of_the_whole_mesh(model):
    whole = Whole(model)
    inverse = linalg.eigh(whole.M.toarray(), whole.K.toarray(), eigvals_only=True)[::-1]
    np.testing.assert_allclose(natural_frequencies(model, 12), inverse[:12] ** -0.5 / (2 * np.pi), rtol=1e-7)


def test_wheels_and_supports_are_the_same_in_both_routes():
    model = load_model("wheelset", elements=[24, 4, 6], cracks="mesh")
    structure, crack = build_structure(model), MeshCrack(9, 3, 1)
    whole = reduce_to_gaps(split_mesh(structure, crack).system, 2 * np.pi * 30, 10)
    found = simulate(model, 30, crack.described(structure.grid)).strain
    np.testing.assert_allclose(found[1:3], whole.readings(harmonic_balance(whole))[1:3], rtol=1e-6)


@pytest.mark.parametrize("harmonic", [0, 1, 2])
def test_the_whole_field_gives_the_gauges_strain(harmonic):
    gauges = [{"name": f"{i}", "x_mm": 40 * i + 20, "angle_deg": 45 * i + 22.5} for i in range(8)]
    model, crack, omega = small_axle(gauges=gauges), MeshCrack(3, 3, 3), 900.0
    structure = build_structure(model)
    condensed = condense(structure, crack, omega)
    jumps = harmonic_balance(condensed)
    field = harmonic_field(structure, crack, jumps, omega, harmonic).strain()
    np.testing.assert_allclose(np.diag(field), condensed.readings(jumps)[harmonic], rtol=1e-7)


def test_a_crack_snaps_to_the_nearest_on_the_mesh():
    found = simulate(small_axle(), 50, Crack(x_mm=171, depth_mm=18, angle_deg=-50)).crack
    assert found == Crack(x_mm=160, depth_mm=20, angle_deg=315)
