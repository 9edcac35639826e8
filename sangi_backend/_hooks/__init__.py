"""All that knows SciPy's internals."""
