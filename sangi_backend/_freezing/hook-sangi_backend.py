"""What PyInstaller cannot see: imports that are made by name, and the headers of `get_include`."""

import os

import sangi_backend

hiddenimports = [
    "_cffi_backend",
    "numpy.fft",
    "sangi_backend.signal",
    "sangi_backend._hooks.scipy_signal",
    "scipy.fft",
]
datas = [(os.path.join(sangi_backend.get_include(), "*.h"), "sangi_backend/include")]
