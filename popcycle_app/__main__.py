"""`python -m popcycle_app` is `popcycle`."""

import sys

from popcycle_app.cli.main import main

sys.exit(main())
