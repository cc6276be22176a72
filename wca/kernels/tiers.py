"""The kinds of sweep over a cover, and the slots of the array that steers one."""

# Probes, cheapest first.
OVERLAY, MATCHING, THIRD_BLOCKS, WHOLE = 0, 1, 2, 3
# The other jobs.
SETTLE, WITNESS, FIRST_WITNESS = 4, 5, 6

# NESTED says that the cover is under an assumption, where no pair is known to be safe.
CURSOR, END, EFFORT, NESTED, EXCLUDED, FOUND, SLOTS = 0, 1, 2, 3, 4, 5, 6
