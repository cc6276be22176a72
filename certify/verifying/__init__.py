"""`verify`, and what it writes so that others can check an answer again."""
