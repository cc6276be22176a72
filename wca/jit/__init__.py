"""How kernels are written, run, compiled and cached. kernel.py is the place to start."""
