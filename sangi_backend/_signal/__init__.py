"""The rules of scipy.signal, for its patch and for sangi_backend.signal alike."""
