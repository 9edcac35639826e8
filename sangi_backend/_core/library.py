"""The compiled library: loading it, and turning its statuses into exceptions."""

from __future__ import annotations

import os
from typing import Any

from .refusals import refusal

try:
    from .._native import ffi, lib
except ImportError as error:
    raise ImportError(
        f"sangi's compiled extension did not load ({error}). In a checkout, run `make build`, or "
        "start Python from another folder to use an installed copy. Otherwise reinstall with "
        "`pip install --force-reinstall` and the project's path or URL; that needs a C compiler."
    ) from error

__all__ = ["available_isas", "error_for", "ffi", "lib", "text_of"]


def text_of(pointer: Any) -> str:
    return str(ffi.string(pointer), "ascii")


def available_isas() -> tuple[str, ...]:
    names: list[str] = []
    while name := lib.sangi_available_isa(len(names)):
        names.append(text_of(name))
    return tuple(names)


if not lib.sangi_isa():
    raise RuntimeError(
        f"SANGI_ISA={os.environ.get('SANGI_ISA')!r} cannot run here; unset it, or choose from "
        f"{', '.join(available_isas())}"
    )


def error_for(status: int, context: str) -> Exception:
    message = f"{context}: {text_of(lib.sangi_status_message(status))}"
    if status in (lib.SANGI_BAD_LENGTH, lib.SANGI_TOO_LARGE):
        return refusal(ValueError, message)
    return MemoryError(message) if status == lib.SANGI_OUT_OF_MEMORY else ValueError(message)
