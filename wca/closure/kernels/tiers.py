"""The jobs that a sweep can do, and those that only a log names. A *tier* is a kind of probe."""

# The tiers, cheapest first. Each refutes all that the one before it does.
OVERLAY, MATCHING, SHORT_LINES, LONG_LINES, THIRD_BLOCKS, WHOLE = range(6)
# Searches for witnesses: through each pair, or for any one.
WITNESS, FIRST_WITNESS = 7, 8
# The probes of a case that are focused, as focus.py explains.
FOCUSED, FOCUSED_STRONG = 12, 13
# Only in a log or its proof: depth 0, one block's matching, forced cells of P, and one image.
SETTLE, REVISE, FORCE, MIRROR_ONE = 6, 9, 10, 11
