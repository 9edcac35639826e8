"""What `python -m sangi_backend` can do."""
