"""Meson as meson-python calls it, mended for an interpreter whose path has an apostrophe.

meson-python puts that path between plain quotes in a machine file, which Meson then cannot read.
"""

import os
import sys
from pathlib import Path

for argument in sys.argv[1:]:
    if "'" in sys.executable and argument.endswith("meson-python-native-file.ini"):
        path = Path(argument.removeprefix("--native-file="))
        path.write_text(path.read_text().replace(f"'{sys.executable}'", f"'''{sys.executable}'''"))
os.execv(sys.executable, [sys.executable, "-m", "mesonbuild.mesonmain", *sys.argv[1:]])
