"""What PyInstaller cannot see: imports that are made by name, and the header of `get_include`."""

import os

import sangi_backend

hiddenimports = ["_cffi_backend", "numpy.fft", "scipy.fft"]
datas = [(os.path.join(sangi_backend.get_include(), "sangi.h"), "sangi_backend/include")]
