"""The methods of Naghizadeh, Chatzi and Tiso as published, beside the faster route.

Numbers of equations, sections, figures and tables are those of their paper, arXiv:2507.18636.
"""

from hotr_core.moved import forwarded_to
from hotr_core.paper.estimator import PaperEstimate, objective, paper_estimate
from hotr_core.paper.genetic import Settings
from hotr_core.paper.monte_carlo import CRACKS, Study, Trials
from hotr_core.paper.reduction import rb_model, sub_core, sub_model

__all__ = [
    "CRACKS",
    "PaperEstimate",
    "Settings",
    "Study",
    "Trials",
    "objective",
    "paper_estimate",
    "rb_model",
    "sub_core",
    "sub_model",
]
__getattr__ = forwarded_to("hotr_book.oscillator", only="Oscillator")
