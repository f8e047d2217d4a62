"""From harmonics and a table of responses to a verdict. No solver is called here."""

from hotr_field.verdict.assumptions import ASSUMED, CLOSURE, Assumptions
from hotr_field.verdict.detection import energy_needed, p_value
from hotr_field.verdict.evidence import Evidence, Load
from hotr_field.verdict.likelihood import predict
from hotr_field.verdict.search import Search
from hotr_field.verdict.sensitivity import cramer_rao, white_noise_variance
from hotr_field.verdict.steady import most_likely

__all__ = [
    "ASSUMED",
    "CLOSURE",
    "Assumptions",
    "Evidence",
    "Load",
    "Search",
    "cramer_rao",
    "energy_needed",
    "most_likely",
    "p_value",
    "predict",
    "white_noise_variance",
]
