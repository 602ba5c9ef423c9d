"""Inference from censored life tests.

The public names are those in ``__init__.pyi``. They load on first use, which keeps the command
line quick to start. Every module whose name begins with an underscore is private.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
