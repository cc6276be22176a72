"""Find a cycle in a graph of any size, in close to linear time.

Start from any cover of the vertices by disjoint cycles. An *alternating cycle* takes edges in and
out of the cover by turns, and exchanging them gives another cover. The engine looks for short
alternating cycles at the smallest cycle of the cover, and takes those that leave fewer cycles. This
is Karp's patching (1979), with exchanges of any length, as in Lin and Kernighan's heuristic for
tours.

It is a heuristic: the cycle that it finds is checked, and if it finds none it says nothing.
"""
