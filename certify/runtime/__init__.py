"""How work runs: in steps, side by side, and on the arrays that kernels take."""
