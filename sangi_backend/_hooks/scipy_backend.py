"""SciPy's own backend, under the patch.

Its Python takes several times as long as a short transform, and it has two roles. As the default it
is to reach sangi, and under `set_backend("scipy")` it is not. Finding out which is slow too. So an
alias takes its place as the global backend, and a call of the alias needs no such question.
"""

from __future__ import annotations

from functools import partial
from typing import Any

from .._core.aliases import Values
from .._core.calls import TRANSFORMS
from .._core.modules import imported
from .._core.native import make_backend
from .._core.trials import is_off, setting
from . import dispatch
from .points import Finder, Point
from .scipy_fft import engine_of, serve_like_scipy, server_for


class _Alias:
    """It equals SciPy's backend, so `skip_backend("scipy")` skips it too."""

    __ua_domain__ = dispatch.DOMAIN
    __ua_function__: Any
    original: Any  # SciPy's own function

    def __eq__(self, other: object) -> bool:
        return other is self or other is dispatch.scipy_backend()

    def __hash__(self) -> int:
        return hash(dispatch.scipy_backend())

    @property
    def is_global(self) -> bool:
        return dispatch.global_backend() is self

    @is_global.setter
    def is_global(self, is_wanted: bool) -> None:
        if dispatch.global_backend() == self:
            dispatch.replace_global(self if is_wanted else dispatch.scipy_backend())


_alias = _Alias()


def _serve_unseen(key: Any, args: Values, kwargs: dict[str, Any], method: Any) -> Any:
    """A call takes the short cut only to a point that has passed its check, and is not counted."""
    package, name = imported("scipy.fft"), getattr(method, "__name__", "")
    if key and name in TRANSFORMS and method is getattr(package, name) and "out" not in kwargs:
        inner = name.replace("2", "n")
        point = getattr(getattr(engine_of(package), inner, None), "point", None)
        if point and point.serve is server_for(inner):
            result = serve_like_scipy(TRANSFORMS[name], key, args, kwargs)
            if result is not None:
                return result
    return _alias.original(method, args, kwargs)


_serve = make_backend(_serve_unseen)


def _serve_unless_chosen(method: Any, args: Values, kwargs: dict[str, Any]) -> Any:
    if not dispatch.is_scipy_chosen():
        return _serve(method, args, kwargs)
    with setting(is_off):
        return _alias.original(method, args, kwargs)


def _point(owner: Any, attribute: str, replacement: Any, package: Any) -> Point | None:
    if not dispatch.has_readable_backends():
        return None
    _alias.original = _alias.__ua_function__ = dispatch.scipy_backend().__ua_function__
    return Point(
        owner=owner or dispatch.scipy_backend(), attribute=attribute, replacement=replacement
    )


FINDERS: dict[str, Finder] = {
    "its backend": partial(_point, None, "__ua_function__", staticmethod(_serve_unless_chosen)),
    "the alias of its backend": partial(_point, _alias, "__ua_function__", _serve),
    "its global backend": partial(_point, _alias, "is_global", True),
}
