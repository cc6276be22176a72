"""Find a cycle in a digraph that is built from gadgets.

Digraphs that encode another problem consist of small sets that a cycle must cross in one go. The
engine lists the few ways through each, and backtracks over the choice of one way a set. It says
nothing if it finds no cycle; what it does find is checked.
"""
