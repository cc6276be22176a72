"""Digraphs made of small parts that a cycle can only cross in one go."""
