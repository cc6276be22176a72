"""The paper's experiments, and the random graphs that they need."""
