"""Refutation of a wide graph by a smaller one, in which sets are contracted."""
