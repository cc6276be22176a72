"""`python -P -m certify.check FOLDER` checks a bundle, and runs none of the bundle's own code."""

import sys

from certify.check.standalone import main

if __name__ == "__main__":
    sys.exit(main(sys.argv[1] if sys.argv[1:] else ".", sys.argv[2:]))
