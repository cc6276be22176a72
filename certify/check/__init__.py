"""The trusted core. It uses the standard library, and nothing else."""
