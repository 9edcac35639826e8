"""What PyInstaller cannot see: the extension's own import, and the header of `get_include`."""

import os

import sangi_backend

hiddenimports = ["_cffi_backend"]
datas = [(os.path.join(sangi_backend.get_include(), "sangi.h"), "sangi_backend/include")]
