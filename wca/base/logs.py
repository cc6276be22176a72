"""The one level of logging that is ours."""

import logging

# The command shows it, and a program sees it only if it has set up logging.
NOTICE = logging.INFO + 5
