"""One technique a folder or file, with its own kernels. Nothing here is trusted."""
