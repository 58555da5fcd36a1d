"""Open the window: `python main.py [FILE]`."""

import sys

if __name__ == "__main__":
    # Imported here, so that the study's spawned processes, which load this file again, do not load Qt.
    from psca_gui.app import main

    sys.exit(main())
