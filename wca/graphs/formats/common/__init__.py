"""What the readers share: streams, limits, labels, rows, and the entries of matrices."""
