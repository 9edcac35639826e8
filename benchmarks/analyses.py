"""Whole analyses in real packages, with `enable` and without: `analyses.py [NAME ...]`."""

import sys

import programs
import sample_analyses

if __name__ == "__main__":
    programs.main(sample_analyses.__file__, sample_analyses.ANALYSES, sys.argv[1:], turns=3)
