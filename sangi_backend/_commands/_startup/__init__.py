"""The folder that `run` puts on PYTHONPATH. Its files use only the standard library."""
