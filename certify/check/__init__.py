"""The trusted core. It uses the standard library and the graph type, and nothing else."""
