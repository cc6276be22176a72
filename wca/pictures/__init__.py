"""Pictures of graphs and of matrices. Each file can be imported without matplotlib."""
