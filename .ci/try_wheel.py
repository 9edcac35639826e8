"""Run the tests that need no checkout against the installed package. Arguments go to pytest."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NEED_A_CHECKOUT = "distribution", "test_layers.py"

# The tests put their parent folder on the path, where the package has no extension.
with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
    shutil.copytree(ROOT / "tests", f"{folder}/tests", ignore=lambda *_: NEED_A_CHECKOUT)
    shutil.copy(ROOT / "pyproject.toml", folder)
    command = [sys.executable, "-m", "pytest", "--quiet", "-n", "auto", "--dist", "worksteal"]
    sys.exit(subprocess.call([*command, *sys.argv[1:]], cwd=folder))
