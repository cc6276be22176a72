"""Find a cycle in a digraph that is built from gadgets.

Digraphs that encode another problem consist of gadgets, or *parts*: small sets of vertices that a
Hamilton cycle must cross in one go. A *crossing* of a part is a path through all its vertices,
which the cycle could enter and leave. For example, if m has arcs to and from a and b and no others,
then {a, m, b} is a part with two crossings: a → m → b and b → m → a.

The engine finds the parts and their few crossings (parts.py), and backtracks over the choice of
one crossing a part (choose.py). What it finds is checked. If there is no cycle it has no proof, but
its word ends the other finders, which leaves the cores to a search tree.
"""
