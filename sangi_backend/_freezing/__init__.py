"""The hook that PyInstaller finds through an entry point."""

import os


def hook_folders() -> list[str]:
    return [os.path.dirname(os.path.abspath(__file__))]
