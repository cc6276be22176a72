"""What `decide` and `count` do with each graph of a batch."""
