"""Pósa's heuristic."""
