from .evidence import plot_harmonics as plot_harmonics
from .evidence import plot_trend as plot_trend
from .verdict import DARK_IS_WORSE as DARK_IS_WORSE
from .verdict import draw_verdict as draw_verdict
from .verdict import headline as headline
from .verdict import plot_verdict as plot_verdict
