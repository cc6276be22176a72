"""Find a cycle with a SAT solver that has native cardinality constraints.

Each edge is a variable, and each vertex takes two edges. Cuts against short cycles are added as
models show the need. After Ohashi, Soh et al. (SAT 2025). These solvers log no proof, so a "no"
from this engine is only a claim; what it does find is checked.
"""
