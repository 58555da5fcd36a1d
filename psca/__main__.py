"""`python -m psca`."""

import sys

from psca.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
