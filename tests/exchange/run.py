"""Exchanges random models with other tools: `run.py [TOOL...]`, such as `run.py pulp`.

The program under test is $SIGTAU, or build/sigtau, and the tools are those of requirements.txt.
SIGTAU_TEST_SCALE multiplies the number of models, and SIGTAU_TEST_SEED runs one of them alone.
Each tool gets a process of its own, since HiGHS and OR-Tools bring libraries that clash.
"""

import os
import subprocess
import sys
from pathlib import Path

FOLDER = Path(__file__).resolve().parent


def passes(module):
    done = subprocess.run(
        [sys.executable, "-m", "unittest", module],
        cwd=FOLDER,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        check=False,
    )
    return done.returncode == 0


if __name__ == "__main__":
    modules = [f"test_{tool}" for tool in sys.argv[1:]]
    modules = modules or sorted(path.stem for path in FOLDER.glob("test_*.py"))
    failed = [module for module in modules if not passes(module)]
    sys.exit(f"failed: {' '.join(failed)}" if failed else 0)
