"""Decide whether a graph has a Hamilton cycle, and prove it.

The public interface is `__all__`, as `__init__.pyi` lists it. The modules behind it are not public.
"""

import lazy_loader

from wca import __version__ as __version__
from wca.base import sources as _sources

_sources.remember_package(__file__)

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
