"""Sets of vertices that rule out a cycle by counting."""
