"""The searches that produce certificates. Nothing here is trusted."""
