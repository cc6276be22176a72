"""The search of `filter`: backtracking on bit rows, for streams of graphs of up to 128 vertices.

It has the rules of ../backtrack/, but no look-ahead, and a graph goes from its record to a checked
answer without passing through Python.
"""
