"""What the chapters of the book share, and the tools that make it. Needs the ``book`` extra."""

import lazy_loader

# __init__.pyi lists the names. Each is imported on first use, so ``hotr`` starts without the book's extra.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
