"""Graph files. `reading.py` is the way in, and `detect.py` tells a text's format.

The formats in `declared/` say what they are. Those in `guessed/` do not, so each reading of them
must pass the tests in `guessed/rule.py`. `common/` has what the readers share.

Only GML, JSON, workbooks and binary arrays go through other libraries. networkx's readers for the
rest lose edges or graphs without a word on truncated, nested or mixed files.
"""
