"""The paper's linear approximation, with the step that it leaves out."""

import numpy as np
from scipy.special import sindg

from hotr_core.response.problem import Condensed, Gaps


def rectified(amplitude: np.ndarray, harmonics: int, mean: np.ndarray | float = 0.0) -> np.ndarray:
    """Harmonics 0..H of max(mean + Re(a e^{iωt}), 0), for amplitudes a, (..., n): (..., H + 1, n).

    The signal is positive within an angle θ of its peak, where ``cos θ = −mean / |a|``.

    Args:
        amplitude: a, complex, (..., n).
        harmonics: the highest harmonic, H.
        mean: the constant part of each signal, in the unit of a.
    """
    p, a = np.arange(harmonics + 1)[:, None], amplitude[..., None, :]
    size, mean = np.abs(a), np.broadcast_to(mean, amplitude.shape)[..., None, :]
    theta = np.arctan2(np.sqrt(np.maximum(size**2 - mean**2, 0)), -mean)
    k = np.arange(-1, harmonics + 2)[:, None]
    # ∫ cos kt dt from 0 to θ. In degrees, the sine of a half turn is exactly 0.
    integral = np.where(k == 0, theta, sindg(k * np.degrees(theta)) / np.where(k == 0, 1, k))
    series = 2 * mean * integral[..., 1:-1, :] + size * (integral[..., :-2, :] + integral[..., 2:, :])
    return series / np.where(p == 0, 2 * np.pi, np.pi) * np.exp(1j * p * np.angle(a))


def linear_approximation(crack: Condensed) -> np.ndarray:
    """The paper's approximation of the jumps, (..., H + 1, jumps), which needs no iteration.

    The gaps are δ_p = Z(0)⁻¹ F_p, where F(t) = max(q(t), 0). That is, the tension q in the closed crack opens
    it through its static compliance. The opening then drives the closed structure, and does not act back on
    the tension. As in the paper, only the gaps are held shut: the faces are free to slide. Weight and preload
    are part of q.

    Args:
        crack: the problem, as from ``crack_problem`` or ``condense``.
    """
    gaps = Gaps(crack)
    tension = rectified(gaps.load, gaps.stiffness.shape[-3] - 1, gaps.loads[..., 0, :].real)
    return gaps.jumps(tension @ np.linalg.inv(gaps.stiffness[..., 0, :, :]).mT)
