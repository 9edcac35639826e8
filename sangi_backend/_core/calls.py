"""From a call's arguments to its result.

Arguments are checked only when a call is first seen. After that a call is one lookup and one
call of C.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy import ndarray

from . import arguments
from .aliases import Array, Dtype, Function, Shape, Values
from .docstrings import TRANSFORM, complete
from .layout import FROM_REALS, INVERSES, TO_REALS, TRIGONOMETRIC, Call
from .library import lib
from .native import empty_like, execute, make_server, without_shape
from .out import apart_from, check_out, copy_into, room_in, unmask
from .pieces import PIECE, in_pieces
from .refusals import refusal
from .store import Store, remembered

Settings: TypeAlias = tuple[Any, Any, Any, Any, Any]  # n or s, the axes, norm, type, orthogonalize
_Public = TypeVar("_Public", bound=Function)

TRANSFORMS: dict[str, Function] = {}  # the public functions that are one plan each, by name


def named(function: _Public, name: str, docstring: str | None) -> _Public:
    """Gives an inner function the name that it has in its module, for pickles and tracebacks."""
    function.__name__ = function.__qualname__ = name
    function.__code__ = function.__code__.replace(co_name=name, co_qualname=name)
    function.__doc__ = docstring
    complete(function)
    return function


def publish(name: str, summary: str) -> Callable[[_Public], _Public]:
    """A decorator that makes a function the public transform of that name."""

    def decorate(function: _Public) -> _Public:
        TRANSFORMS[name] = function
        return named(function, name, TRANSFORM.format(name=name, summary=summary))

    return decorate


class Shortcut(NamedTuple):
    """A server's Python function passes this as `out`, to have the call remembered under the
    server's key. A subclass adapts the result to the habits of a patched library."""

    key: bytes | None
    options: int = 0  # for the plan

    def strides(self, call: Call, x: Array) -> Shape | None:
        """The strides of the new result, or None for C order."""
        return None

    def untransformed(self, x: Array) -> Any:
        """The result of a call over no axes."""
        return x


class Operation:
    """What a public function computes. For cosines and sines, `kind` is that of type 1, and
    `inverse` tells the direction.

    `run(x, settings, overwrite_x, workers, plan, out)` is its server.
    """

    def __init__(
        self, kind: int, inverse: bool = False, many_axes: bool = False, options: int = 0,
 store: Store = remembered,
    ) -> None:  # fmt: skip
        self.kind, self.inverse, self.many_axes = kind, inverse or kind in INVERSES, many_axes
        self.options = options | lib.SANGI_BORROW_TABLES
        self.store, self.run = store, make_server(self._run_unseen, store)

    def check(self, shape: Shape, dtype: Dtype, settings: Settings) -> Call | None:
        """The call that the settings stand for, or None if they leave nothing to transform."""
        n, axis, norm, variety, orthogonalize = settings
        kind, dtype = self.kind, arguments.working_dtype(dtype)
        if not self.many_axes:  # the checks come in SciPy's order
            options = arguments.scaling(norm, self.inverse)
        is_packed = self.options & lib._PACKED
        if kind in FROM_REALS or is_packed:
            arguments.check_real(dtype)
        if self.many_axes:
            lengths, axes = arguments.many_axes(shape, n, axis, kind in TO_REALS)
            if not axes and kind in FROM_REALS + TO_REALS:
                raise refusal(
                    ValueError, f"at least 1 axis must be transformed: axes={axis}, s={n}"
                )
            if not axes:
                return None
            options = arguments.scaling(norm, self.inverse)
        else:
            lengths, axes = arguments.one_axis(shape, n, axis, kind in TO_REALS and not is_packed)
        if kind in TRIGONOMETRIC:
            kind += arguments.forward_type(variety, self.inverse) - 1
            if arguments.is_orthogonal(orthogonalize, norm, dtype):
                options |= lib.SANGI_ORTHOGONALIZE
        return Call(kind, options | self.options, lengths, axes, shape, dtype)

    def find(
        self, x: Array, settings: Settings, out_strides: Shape | None = None, options: int = 0
    ) -> Any:
        """The call for that input, from the store. The settings must be plain values."""
        key = _plan, self, x.shape, x.strides, x.dtype, settings, out_strides, options
        # `get` is the quicker. Indexing the store calls `_plan` if the key is new.
        return self.store.get(key) or self.store[key]

    def remember(self, key: bytes, call: Call, workers: Any, dtype: Any, out: Any) -> None:
        """Lets the server run this call from now on, with its input as `dtype` if given."""
        self.store.remember(key, (call.handle, workers, dtype, out is not None), call.size)

    def _run_unseen(self, key: bytes | None, args: Values, kwargs: object) -> Array:
        x, settings, overwrite_x, workers, plan, out = args
        shortcut, out = (out, None) if isinstance(out, Shortcut) else (Shortcut(key), out)
        options = shortcut.options
        if self.many_axes:
            settings = *map(arguments.plain_integers, settings[:2]), *settings[2:]
        if type(x) is not ndarray:
            x = arguments.as_array(x)
        if plan is not None:
            raise refusal(
                NotImplementedError, f"plan must be None, not {plan!r}; see sangi.FFTEngine"
            )
        n, axis, norm, variety, orthogonalize = settings
        if not (
            (self.many_axes or (type(axis) is int and (n is None or type(n) is int)))
            and (norm is None or type(norm) is str)
            and (variety is None or type(variety) is int)
            and (orthogonalize is None or type(orthogonalize) is bool)
        ):
            settings = arguments.plain_settings(settings, self.many_axes, self.inverse)
        try:
            call = self.find(x, settings, None, options)
        except (TypeError, ValueError, IndexError):
            if isinstance(workers, int | str) and not self.many_axes:  # SciPy checks these first
                arguments.worker_count(workers)
            raise
        if call is None:
            return shortcut.untransformed(x) if out is None else copy_into(out, x)
        if workers is not None:
            workers = arguments.worker_count(workers)
        is_ready, given = call.handle is not None, x
        room = room_in(x, call) if overwrite_x and is_ready and out is None else None
        if room is not None:
            call = self.find(x := room, settings, x.strides, options | lib._IN_PLACE)
        strides = shortcut.strides(call, x) if room is None else None
        new_dtype = None if is_ready else call.input_dtype
        if new_dtype is not None:
            x = _converted(x, new_dtype, workers)
            is_alike = given.flags.c_contiguous and x.size <= PIECE  # when the server converts it
            given = x if is_alike else None
            options |= call.options & lib._WIDENED  # that was decided by x's original dtype
        if new_dtype is not None or strides:
            call = self.find(x, settings, strides, options)
        if out is not None:
            check_out(out, call.shape, call.dtype)
            call = self.find(x := apart_from(out, x), settings, out.strides)
        if x is given and shortcut.key:
            self.remember(shortcut.key, call, workers, new_dtype, out)
            is_general = n is None and self.store is remembered
            if is_general and is_ready and out is None and x.flags.c_contiguous:
                transform = call.kind, call.options, call.axes, call.dtype
                remembered.remember(without_shape(shortcut.key), (transform, workers))
        result = execute(call.handle, out, workers, x)
        if out is not None and type(out) is not ndarray:
            unmask(result)
        return result


def _plan(
    operation: Operation, shape: Shape, strides: Shape, dtype: Dtype, settings: Settings,
    out_strides: Shape | None, options: int,
) -> Call | None:  # fmt: skip
    """The checked call. It has no handle if the input must be converted first."""
    call = operation.check(shape, dtype, settings)
    if call and call.can_load(dtype):
        call.options |= options
        call.make_plan((shape, strides, dtype), out_strides)
    return call


def _converted(x: Array, dtype: Dtype, workers: int | None) -> Array:
    result = empty_like(x, dtype)
    axis = result.strides.index(max(result.strides, key=lambda s: s * (s < result.nbytes)))
    source, copy = x.swapaxes(0, axis), result.swapaxes(0, axis)
    try:
        in_pieces(
            lambda part: np.copyto(copy[part], source[part], "unsafe"), len(copy), x.size, workers
        )
    except ValueError as error:
        raise refusal(
            ValueError, f"x has dtype {x.dtype}, and is not all numbers: {error}"
        ) from None
    return result
