"""The compiled inner loops of the provers."""
