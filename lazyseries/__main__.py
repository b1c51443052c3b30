"""`python -m lazyseries`."""

import sys

from lazyseries.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
