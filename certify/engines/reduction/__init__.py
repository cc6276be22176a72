"""Reduce a graph to smaller parts, and let all the other engines work on those.

If every Hamilton cycle crosses the boundary of a set exactly twice, then the set can be contracted
to one vertex, and each cycle survives. So a part without a cycle refutes the whole graph, and the
contractions that lead to it are the certificate.

Forced edges, cuts of two edges and cuts of two vertices are *exact*: the cycles of their parts fit
together into a cycle of the whole. Twins and cuts of three edges are not, so their parts serve
only to refute.
"""
