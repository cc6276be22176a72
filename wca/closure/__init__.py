"""Algorithm 2, and the engines that it runs on."""
