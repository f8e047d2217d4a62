"""The field tools: a recording of a part goes in, and a verdict on its cracks comes out.

The names in ``__all__``, here and in each sub-package, are the public interface, and later releases keep
them. The modules inside the sub-packages are there to be read; they may change.
"""

import lazy_loader

# __init__.pyi lists the names. Each is imported on first use, so ``hotr --help`` need not wait for NumPy.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
