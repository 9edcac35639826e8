"""The lock under which sangi is switched on and off."""

import os
from _thread import RLock

switching = RLock()

# A fork waits for it, so that the child finds it free, and finds no change half made.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=switching.acquire,
        after_in_parent=switching.release,
        after_in_child=switching.release,
    )
