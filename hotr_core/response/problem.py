"""A crack reduced to its jumps: the small problem that the solvers see."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from hotr_core.base.errors import InputError


@dataclass(frozen=True, eq=False)
class System:
    """A linear structure with contacts, as matrices.

    M x'' + C x' + K x = Re(q e^{iωt}) + Bᵀ f, with contact forces f = k max(−B x − c, 0).

    The matrices, dense or sparse, describe the structure with every contact open.

    Attributes:
        mass, damping, stiffness: M, C and K, each (unknowns, unknowns).
        load: the complex amplitude q, (unknowns,).
        gaps: B, (contacts, unknowns). B x is positive where a contact is open.
        penalty: the contact stiffness k.
        outputs: the rows that turn x into readings, (outputs, unknowns).
        clearance: c, the gaps at x = 0, (contacts,). A static load q₀ adds B K⁻¹ q₀ to it.
    """

    mass: Any
    damping: Any
    stiffness: Any
    load: np.ndarray
    gaps: Any
    penalty: float
    outputs: Any
    clearance: np.ndarray | float = 0.0


def dense(matrix: Any) -> np.ndarray:
    """The matrix as a NumPy array."""
    return matrix.toarray() if sparse.issparse(matrix) else np.asarray(matrix)


@dataclass(frozen=True, eq=False)
class Condensed:
    """The equations of a crack, condensed onto the jumps across its faces, in SI units.

    For each harmonic p = 0..H of the jumps g and the readings y,

        S_p g_p = λ₀ δ_p0 + λ δ_p1 + N f_p,    f(t) = k max(−Nᵀg(t), 0),    y_p = y⁰ δ_p1 + R_p g_p

    Leading axes, written ``...``, run over several cracks.

    Attributes:
        stiffness: S, (..., H + 1, jumps, jumps).
        force: λ, the force in the closed crack, tension positive, (..., jumps).
        readout: R, (..., H + 1, readings, jumps).
        sound: y⁰, the readings with every jump held at zero, (readings,).
        normal: the jumps that are gaps; N picks them.
        penalty: k, which broadcasts to (..., gaps).
        static: λ₀, the constant force of weight, preload and gap, which broadcasts to (..., jumps).
    """

    stiffness: np.ndarray
    force: np.ndarray
    readout: np.ndarray
    sound: np.ndarray
    normal: np.ndarray
    penalty: np.ndarray | float
    static: np.ndarray | float = 0.0

    def readings(self, jumps: np.ndarray) -> np.ndarray:
        """y, (..., H + 1, readings), from the jumps, (..., H + 1, jumps)."""
        readings = np.matvec(self.readout, jumps)
        readings[..., 1, :] += self.sound
        return readings

    @property
    def loads(self) -> np.ndarray:
        """λ₀ and λ as harmonics of one force, (..., H + 1, jumps)."""
        loads = np.zeros(self.stiffness.shape[:-1], complex)
        loads[..., 0, :], loads[..., 1, :] = self.static, self.force
        return loads

    @property
    def clearance(self) -> np.ndarray:
        """The gaps at rest if the faces could pass through each other, (..., gaps)."""
        at_rest = np.matvec(np.linalg.inv(self.stiffness[..., 0, :, :]), self.loads[..., 0, :])
        return at_rest[..., self.normal].real

    def held_apart(self, gaps: np.ndarray | float) -> "Condensed":
        """The same cracks with their faces a further distance apart at rest, one for all gaps or for each."""
        opening = np.sum(self.stiffness[..., 0, :, :][..., self.normal].real * gaps, axis=-1)
        return replace(self, static=self.static + opening)

    def one(self, index: int | np.ndarray) -> "Condensed":
        """One of several cracks, or with an array of indices some of them."""
        penalty = np.broadcast_to(self.penalty, (len(self.force), len(self.normal)))[index]
        static = np.broadcast_to(self.static, self.force.shape)[index]
        each = self.stiffness[index], self.force[index], self.readout[index]
        return Condensed(*each, self.sound, self.normal, penalty, static)


Solver = Callable[[Condensed], np.ndarray]
"""Takes a problem to its jumps, (..., H + 1, jumps)."""


def jumps_from_rest(solver: Solver, crack: Condensed) -> np.ndarray:
    """The solved jumps, less those of the part at rest: what gauges see that were zeroed before the test."""
    jumps = solver(crack)
    if np.any(crack.static):
        at_rest = replace(crack, stiffness=crack.stiffness[..., :2, :, :], force=0 * crack.force)
        jumps[..., 0, :] -= solver(at_rest)[..., 0, :]
    return jumps


class Gaps:
    """A crack's equations with its sliding eliminated: Z_p δ_p = q_p + f_p for the gaps δ = Nᵀg.

    Args:
        crack: the problem, as from ``crack_problem`` or ``condense``.

    Attributes:
        stiffness: Z = (Nᵀ S⁻¹ N)⁻¹, (..., H + 1, gaps, gaps).
        loads: q_p, the tension across the gaps when they are held shut but may slide, (..., H + 1, gaps).
        load: its first harmonic, (..., gaps).
    """

    def __init__(self, crack: Condensed) -> None:
        flexibility = np.linalg.inv(crack.stiffness)
        self._open = np.matvec(flexibility, crack.loads)
        self._flexibility = flexibility[..., crack.normal]
        self.stiffness = np.linalg.inv(self._flexibility[..., crack.normal, :])
        self.loads = np.matvec(self.stiffness, self._open[..., crack.normal])
        self.load = self.loads[..., 1, :]

    def jumps(self, gaps: np.ndarray) -> np.ndarray:
        """All the jumps, (..., H + 1, jumps), that go with the gaps, (..., H + 1, gaps)."""
        return self._open + np.matvec(self._flexibility, np.matvec(self.stiffness, gaps) - self.loads)


def reduce_to_gaps(system: System, omega: float, harmonics: int) -> Condensed:
    """Condense a system onto its gaps, for ``harmonic_balance``: S = (B D⁻¹ Bᵀ)⁻¹, D = K + iΩC − Ω²M.

    Args:
        system: the matrices, load and contacts.
        omega: the angular frequency of the load, in rad/s.
        harmonics: the highest harmonic, H.
    """
    gaps = dense(system.gaps)
    forces = np.column_stack([gaps.T, system.load]).astype(complex)
    frequencies = omega * np.arange(harmonics + 1)
    dynamic = (system.stiffness + 1j * w * system.damping - w**2 * system.mass for w in frequencies)
    u = [solve_linear(matrix, forces) for matrix in dynamic]
    opening, reading = np.array([gaps @ x for x in u]), np.array([system.outputs @ x for x in u])
    stiffness = solve_linear(opening[..., :-1], np.eye(len(gaps)))
    readout, open_gap = reading[..., :-1] @ stiffness, opening[1, :, -1]
    sound = reading[1, :, -1] - readout[1] @ open_gap
    force, normal = stiffness[1] @ open_gap, np.arange(len(gaps))
    return Condensed(stiffness, force, readout, sound, normal, system.penalty).held_apart(system.clearance)


def solve_linear(matrix: Any, forces: np.ndarray) -> np.ndarray:
    """matrix⁻¹ forces, for a dense or a sparse matrix of a user's system."""
    try:
        if not sparse.issparse(matrix):
            return np.linalg.solve(np.asarray(matrix), forces)
        columns, options = sparse.csc_array(matrix, dtype=forces.dtype), {"SymmetricMode": True}
        return splu(columns, "MMD_AT_PLUS_A", diag_pivot_thresh=0.01, options=options).solve(forces)
    except (np.linalg.LinAlgError, RuntimeError):
        raise InputError(
            "the system is singular: with its contacts open it must be supported and not at an undamped "
            "resonance, and no contact may repeat another"
        ) from None
