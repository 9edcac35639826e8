"""Counting calls, and comparing them with the libraries' own, for `run` and for `report`."""
