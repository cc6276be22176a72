"""Refute a graph by a set of vertices and a count.

Removing k vertices cuts a Hamilton cycle into at most k paths, so a set that leaves more components
rules one out (Chvátal's toughness). So does a set with fewer successors than members (Hall), or one
that no arc leaves. Such arguments take a SAT solver exponential time. The candidates come from cut
vertices, from the degrees and from a maximum matching.
"""
