"""Errors, atomic files, and how kernels are written and compiled."""
