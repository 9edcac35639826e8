"""What Numba compiles for a transform: it writes the call's key, and hands that to C."""

from __future__ import annotations

import inspect
from typing import Any

import numpy as np  # noqa: F401  (for _BODY)
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.np.numpy_support import as_dtype
from numba.np.unsafe.ndarray import to_fixed_tuple  # noqa: F401  (for _BODY)

from .._core.aliases import Function
from .plans import INTEGER, NONE, operation_at

_ENTRY = "sangi_backend._core.native.run_compiled"
_LONGEST = 65  # numbers of one value. No valid one has as many, so the rest are dropped
_BODY = """
def transform({parameters}):
    samples, shape = np.asarray({x}, loaded), np.empty(rank, np.intp)
    key, end = np.empty(8 * (_LONGEST + 1), np.int64), 1
    {appends}
    key[0] = end - 1
    _run(key, samples, shape, True)
    result = np.empty(to_fixed_tuple(shape, rank), dtype)
    _run(key, samples, result, False)
    return result
"""


def _append(key: Any, end: int, value: Any) -> Any:
    """Writes a value to the key, and returns the new end. It exists only in compiled code."""


def _choose_append(key: Any, end: Any, value: Any) -> Function:
    def none(key: Any, end: int, value: None) -> int:
        key[end] = NONE
        return end + 1

    def integer(key: Any, end: int, value: int) -> int:
        key[end], key[end + 1] = INTEGER, value
        return end + 2

    def sequence(key: Any, end: int, value: Any) -> int:
        key[end] = count = min(len(value), _LONGEST)
        for i in range(count):
            key[end + 1 + i] = number(value[i])
        return end + 1 + count

    number: Any = ord if isinstance(value, types.UnicodeType) else int
    if number is int and not isinstance(
        getattr(value, "dtype", value), types.Integer | types.Boolean | types.NoneType
    ):
        raise TypeError(f"lengths, axes and types must be integers, not {value}")
    return (
        none
        if value == types.none
        else sequence
        if isinstance(value, types.IterableType)
        else integer
    )


extending.overload(_append, strict=False)(_choose_append)


def _run_types(typing: Any, key: Any, x: Any, out: Any, wants_shape: Any) -> Any:
    """Code in Numba's cache can hold no address, so it looks that up at its first run."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        address, python = cgutils.voidptr_t, context.get_python_api(builder)
        function = ir.FunctionType(cgutils.int32_t, [address] * 3 + [cgutils.int32_t])
        entry = cgutils.add_global_variable(builder.module, function.as_pointer(), "sangi_entry")
        entry.initializer, entry.linkage = ir.Constant(function.as_pointer(), None), "internal"
        with builder.if_then(cgutils.is_null(builder, builder.load(entry))):
            state, name = python.gil_ensure(), context.insert_const_string(builder.module, _ENTRY)
            finder = ir.FunctionType(function.as_pointer(), [address, cgutils.int32_t])
            find = cgutils.get_or_insert_function(builder.module, finder, "PyCapsule_Import")
            builder.store(found := builder.call(find, [name, cgutils.int32_t(0)]), entry)
            python.gil_release(state)
            with builder.if_then(cgutils.is_null(builder, found)):
                context.call_conv.return_exc(builder)
        arrays = (
            context.make_array(kind)(context, builder, arg)
            for kind, arg in zip(signature.args[:3], args, strict=False)
        )
        words = [builder.bitcast(array.data, address) for array in arrays]
        status = builder.call(builder.load(entry), [*words, builder.zext(args[3], cgutils.int32_t)])
        with builder.if_then(cgutils.is_not_null(builder, status)):
            context.call_conv.return_exc(builder)

    return types.none(key, x, out, types.boolean), generate


_run = extending.intrinsic(_run_types)


def register(function: Function, place: str) -> None:
    """The compiled function has the parameters of the plain one, but for `out` and `plan`."""
    operation, given = operation_at(place), inspect.signature(function).parameters
    x, *names = (name for name in given if name not in ("out", "plan"))
    settings = ("s", "axes") if operation.many_axes else ("n", "axis")
    values = [
        name if name in given else "None" for name in (*settings, "norm", "type", "orthogonalize")
    ]
    source = _BODY.format(
        x=x,
        parameters=", ".join([x, *(f"{name}={given[name].default!r}" for name in names)]),
        appends="; ".join(
            f"end = _append(key, end, {value})"
            for value in ("label", "samples.shape", "samples.strides", *values)
        ),
    )

    def choose(*args: Any, **kwargs: Any) -> Any:
        if not isinstance(array := args[0] if args else kwargs.get(x), types.Array):
            return None
        call: Any = operation.check((2,), dtype := as_dtype(array.dtype), (None, -1, None, 2, None))
        loaded = dtype if call.can_load(dtype) else call.input_dtype
        label = tuple(f"{place} {loaded.char}".encode())
        names = globals() | {
            "label": label,
            "rank": array.ndim,
            "loaded": loaded.type,
            "dtype": call.dtype.type,
        }
        exec(source, names)
        return names["transform"]

    extending.overload(function, strict=False)(choose)
