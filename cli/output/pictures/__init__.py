"""`--plot`. Only `figures` may be imported without matplotlib."""
