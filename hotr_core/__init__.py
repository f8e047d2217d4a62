"""The physics of a part with a breathing crack, and the method of Naghizadeh, Chatzi and Tiso.

A model and a crack go in; harmonics and their higher-order transmissibility (HOTr) come out. The tools that
take a recording to a verdict are in ``hotr_field``.

The names in ``__all__``, here and in each sub-package, are the public interface, and later releases keep
them. The modules inside the sub-packages are there to be read; they may change.
"""

import lazy_loader

from hotr_core import moved

__version__ = "1.2.0"

# __init__.pyi lists the names. Each is imported on first use, so ``hotr --help`` need not wait for NumPy.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
moved.forward_old_modules()
