"""How work runs: side by side, on a share of the cores."""
