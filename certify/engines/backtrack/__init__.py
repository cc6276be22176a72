"""Decide a graph or a digraph of any size by exhaustive search, and count or list its cycles.

The search chooses an edge or kills it, and then draws the consequences: a vertex with two edges
loses the rest, a vertex with none to spare takes what it has, and no edge may close a short cycle.
These are Rubin's rules (1974). They lose no cycle, so the tree of the branches is a certificate.

rules.py applies the rules, lookahead.py picks the branches, and tree.py shares them among cores.
"""
