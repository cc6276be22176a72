"""Algorithm 2, and the engines that it runs on. algorithm.py is the place to start.

These devices make it fast. None changes a fixed point, and no search supplies an exclusion.

- To close, one column of P must die. So depth 2 starts with the few pairs of a first and a last
  vertex, and splits a case that stalls (cases.py, splits.py).
- Probes come in tiers, which take turns by what they have lately gained (kernels/probe.py,
  schedule.py). In a case they go where they are likely to succeed (kernels/focus.py).
- Rows are taken breadth first from the anchor, which is how deductions spread (order.py).
- One pair of each orbit is tested (../model/symmetry.py, rounds.py).
- The pairs of a known cycle are never tested (kernels/witness.py, walks.py).
- One assumed cell stands for many pairs (cells.py).
- Tests run side by side, on threads or on a cluster (team.py, spread.py).
- A row is 32, 64 or 128 bits, and a matrix is handled a vector at a time (kernels/matrix.py).

A run that is to be replayed keeps a log, from which proof/ writes the steps afterwards.
"""
