"""The uncracked model as section 3.3 writes it: a split mesh, held shut by Lagrange multipliers.

The perturbation chapter derives this in view for the beam. Here it holds for any mesh, an axle's too.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from hotr_core.crack.split import SplitMesh
from hotr_core.paper.measurements import jump_matrix
from hotr_core.response.linear import rectified


def held_shut(
    mesh: SplitMesh, omega: float, force: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """Solve D(ω) x + Bᵀλ = q with B x = 0: Eqs. (13) to (15) at one frequency. By default q is the load.

    This factorises the whole mesh, which takes a minute on the paper's axle.

    Returns:
        x, (unknowns,), and λ, (nodes, components), with tension positive.
    """
    system, size = mesh.system, len(mesh.station)
    scale = np.median(system.stiffness.diagonal())  # makes the constraints' rows as large as the others
    jumps = scale * jump_matrix(mesh)
    dynamic = system.stiffness + 1j * omega * system.damping - omega**2 * system.mass
    bordered = sparse.block_array([[dynamic, jumps.T], [jumps, None]], format="csc")
    factor = splu(bordered, "MMD_AT_PLUS_A", diag_pivot_thresh=0.01, options={"SymmetricMode": True})
    solution = factor.solve(
        np.pad(system.load if force is None else force, (0, jumps.shape[0])).astype(complex)
    )
    return solution[:size], scale * solution[size:].reshape(mesh.faces.shape[1:])


def first_order_as_printed(mesh: SplitMesh, omega: float, harmonic: int = 2) -> tuple[np.ndarray, np.ndarray]:
    """One harmonic of x₁ and λ₁ from Eqs. (20), (23) and (25), taken literally:

        D(pω) x₁ + Bᵀλ₁ = Bᵀ F_p,    B x₁ = 0,    F(t) = max(λ₀(t), 0) on the axial components

    The multipliers absorb the force: λ₁ = F_p, and x₁ = 0. ``linear_approximation`` is a reading that works.
    """
    tension = held_shut(mesh, omega)[1][:, 0]
    return held_shut(
        mesh, harmonic * omega, mesh.system.gaps.T @ rectified(tension, max(harmonic, 1))[harmonic]
    )
