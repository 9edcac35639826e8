"""Telling an error that refuses a caller's arguments from any other.

Under `patch`, a refused call goes on to its own library, which words the error. Any other error
must reach the caller, or a fault of ours would show only as a slow call.
"""

from __future__ import annotations

_MARK = "_refuses_arguments"  # a subclass would change the error's type, which is SciPy's


def refusal(kind: type[Exception], message: str) -> Exception:
    error = kind(message)
    setattr(error, _MARK, True)
    return error


def is_refusal(error: BaseException) -> bool:
    return hasattr(error, _MARK)
