"""`decide`: one question about a graph, or a family of them."""
