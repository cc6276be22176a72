"""The jobs on Ẽ: search its cover, audit it, make it exact, and map graphs with it."""
