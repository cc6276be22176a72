"""The Weak Closure Algorithm of Swart, Gismondi et al., and the graphs that it runs on.

The public interface is `__all__`, as `__init__.pyi` lists it. The modules behind it are not public.
"""

import lazy_loader

from wca.base import sources as _sources

__version__ = "0.3.0"

_sources.remember_package(__file__)

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
