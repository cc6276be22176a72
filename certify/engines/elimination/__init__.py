"""Decide or count on a narrow graph, by a dynamic programme along an order of its vertices.

A *table* stands for a set of edges. Its *states* are the ways in which a Hamilton cycle could meet
that set: disjoint paths, of which only the ends matter. Eliminating a vertex joins the tables at
it. Every cycle passes through the states, so if none closes there is none. This is the textbook
programme on a tree decomposition, with the states of Knuth's SIMPATH. The order alone is the
certificate.
"""
