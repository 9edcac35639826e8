#!/usr/bin/env python3
"""Print the version in sangi.h, for Meson."""

from pathlib import Path

header = (Path(__file__).resolve().parent.parent / "csrc" / "sangi.h").read_text("utf-8")
print(header.partition('#define SANGI_VERSION "')[2].partition('"')[0])
