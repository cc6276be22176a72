"""The graph and the cover, encoded for PySAT and CP-SAT."""
