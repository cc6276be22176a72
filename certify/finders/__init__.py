"""Searches for a cycle that prove nothing when they fail. The checker sees only the cycle."""
