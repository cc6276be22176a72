"""How many Hamilton cycles there are, and which."""
