"""Pictures of a model, drawn with matplotlib in one style."""

from hotr_core.moved import forwarded_to
from hotr_core.plotting.surface import plot_outline, plot_surface

__all__ = ["plot_harmonics", "plot_outline", "plot_surface", "plot_trend", "plot_verdict"]  # noqa: F822
__getattr__ = forwarded_to("hotr_core.moved")
