"""All that knows the internals of other packages. Importing a file here imports none of SciPy."""
