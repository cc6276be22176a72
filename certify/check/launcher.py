"""A bundle's `check.py`. It runs the checker that lies beside it, in `certify/check/`."""

import os
import sys

OLDEST_PYTHON = (3, 11)

if __name__ == "__main__":
    if sys.version_info < OLDEST_PYTHON:
        sys.stderr.write("the checker needs Python 3.11 or later\n")
        sys.exit(2)
    folder = os.path.dirname(os.path.abspath(__file__))
    sys.path.insert(0, folder)
    sys.dont_write_bytecode = True

    from certify.check.standalone import main

    sys.exit(main(folder, sys.argv[1:]))
