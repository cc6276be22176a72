"""Pictures of graphs and of matrices. Only `matrices` needs matplotlib to import."""
