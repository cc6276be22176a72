"""The kinds of sweep over a cover, and the slots of the array that steers one."""

# Probes, cheapest first.
OVERLAY, MATCHING, SHORT_LINES, LONG_LINES, THIRD_BLOCKS, WHOLE = range(6)
# The other jobs.
SETTLE, WITNESS, FIRST_WITNESS = 6, 7, 8
# Jobs that only a log or its proof names: one block's matching, forced cells of P, and one image.
REVISE, FORCE, MIRROR_ONE = 9, 10, 11

# A sweep takes turns from CURSOR to END, STRIDE cells apart, until it has TRIED its BUDGET of
# pairs. NESTED says that the cover is under an assumption, where no pair is known to be safe.
# A FOCUSED sweep skips the pairs of rows that have lately gained little, by its TOLERANCE
# (see focus.py). EFFORT is the number of steps that a search for a witness may take.
# GAINED counts the pairs that were excluded, or that witnesses made safe.
CURSOR, END, STRIDE, BUDGET, EFFORT, NESTED, FOCUSED, TOLERANCE, TRIED, GAINED, SLOTS = range(11)
