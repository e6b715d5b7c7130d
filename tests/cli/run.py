"""Runs the tests of one file in this folder, given by its path, as `make check` names them."""

import sys
import unittest
from pathlib import Path

unittest.main(module=Path(sys.argv[1]).stem, argv=sys.argv[:1], verbosity=2)
