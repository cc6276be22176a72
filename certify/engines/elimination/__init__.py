"""A dynamic programme along an order of the vertices."""
