"""Formats that say what they are, so that a file has one reading."""
