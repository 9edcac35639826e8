"""The transforms inside functions that Numba compiles."""
