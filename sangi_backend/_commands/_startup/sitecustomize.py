"""Makes sangi ready, then gives way to the `sitecustomize` that this one hides, if any.

Every Python that the program starts reads this file, so it keeps to syntax that all of them know.
"""

import os
import sys

if sys.version_info >= (3, 11):  # noqa: UP036
    __import__("_sangi_start").start()

folder = os.path.dirname(os.path.abspath(__file__))
sys.path[:] = [entry for entry in sys.path if os.path.abspath(entry) != folder]
sys.path_importer_cache.pop(folder, None)
this_module = sys.modules.pop("sitecustomize")  # held, or Python 2 would empty it
# If there is no other, `site` takes the ImportError as it would have without this file.
__import__("sitecustomize")
