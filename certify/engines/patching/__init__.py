"""Find a cycle in a graph of any size, in close to linear time.

Start from any *factor*: a set of disjoint cycles through all the vertices. An *alternating cycle*
takes edges in and out of the factor by turns, and exchanging them gives another factor. The engine
looks for short alternating cycles at the smallest cycle of the factor, and takes those that leave
fewer cycles. This is Karp's patching (1979), with exchanges of any length, as in Lin and
Kernighan's heuristic for tours.

It is a heuristic: the cycle that it finds is checked, and if it finds none it says nothing.
"""
