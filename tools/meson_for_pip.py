"""Meson as meson-python calls it, with two things mended that pyproject.toml cannot say.

meson-python puts the interpreter's path between plain quotes in a machine file, which Meson cannot
read if the path has an apostrophe. And it refuses the limited API on free-threaded Python.
"""

import subprocess
import sys
import sysconfig
from pathlib import Path

arguments = sys.argv[1:]
for argument in arguments:
    if "'" in sys.executable and argument.endswith("meson-python-native-file.ini"):
        path = Path(argument.removeprefix("--native-file="))
        text = path.read_text("utf-8").replace(f"'{sys.executable}'", f"'''{sys.executable}'''")
        path.write_text(text, "utf-8")
if arguments[:1] == ["setup"] and sysconfig.get_config_var("Py_GIL_DISABLED"):
    arguments.append("-Dpython.allow_limited_api=false")
sys.exit(subprocess.call([sys.executable, "-m", "mesonbuild.mesonmain", *arguments]))
