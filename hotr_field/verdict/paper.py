"""The paper's estimate of a crack, as a verdict."""

from dataclasses import replace

import numpy as np

from hotr_core.paper.estimator import paper_estimate
from hotr_core.response.table import CrackTable
from hotr_field.verdict.location import unexplained
from hotr_field.verdict.result import Identification
from hotr_field.verdict.steady import SteadyEvidence

STARTS = 100
"""One run of the genetic algorithm at the paper's size usually stops short of the least J. The paper's
Algorithm 1 goes on until J is low enough; a verdict takes the best of this many runs."""


def paper_verdict(
    table: CrackTable, harmonics: SteadyEvidence, ours: Identification, depth_mm: float | None, seed: int
) -> Identification:
    """The paper always names a crack and gives no interval.

    What it would overlook, and ``ours`` on the same harmonics does not, becomes a warning.
    """
    estimate = paper_estimate(table, harmonics, depth_mm=depth_mm, seed=seed, starts=STARTS)
    warnings = list(harmonics.warnings)
    if not ours.cracked:
        warnings.append(
            "the paper's estimator always names a crack, but this second harmonic is within the noise"
            + " and the floor" * bool(ours.floor_ppm)
        )
    if table.forced is not None:
        warnings.append("the paper's estimator takes any distortion of the shaker's load for a crack")
    if estimate.exhaustive != estimate.crack:
        warnings.append(
            f"the genetic algorithm stopped at J = {estimate.objective:.1f} %; "
            f"the least J is {estimate.least_objective:.1f} %, at {estimate.exhaustive}"
        )
    unknown = np.full_like(ours.predicted, np.nan)
    bare = replace(unexplained(ours, "", table), misfit=None, interval=None)
    return replace(
        bare, cracked=True, located=True, crack=estimate.crack, predicted=unknown, warnings=tuple(warnings)
    )
