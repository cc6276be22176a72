"""The search of `filter`: backtracking on bit rows, for streams of graphs of up to 128 vertices.

It has the rules of ../backtrack/, but no look-ahead, and a graph goes from its record to a checked
answer without passing through Python. A digraph may have 64 vertices, and a question about paths
or required edges adds up to three. Whatever it leaves open goes to the engines of `decide`.
"""
