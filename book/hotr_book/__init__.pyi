from .chapter import Chapter as Chapter
from .data import example as example
from .fine_mesh import fine_mesh_cracks as fine_mesh_cracks
from .oscillator import Oscillator as Oscillator
from .ranges import allow as allow
