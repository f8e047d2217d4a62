"""Pictures and pages that show a verdict."""

import lazy_loader

# __init__.pyi lists the names. Each is imported on first use, since matplotlib is slow to load.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
