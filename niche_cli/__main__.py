"""``python -m niche_cli`` is the ``niche`` command."""

import sys

from niche_cli import main

if __name__ == "__main__":
    sys.exit(main())
