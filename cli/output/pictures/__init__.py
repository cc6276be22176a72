"""The figures of several panels that `closure --plot` and `study --plot` write."""
