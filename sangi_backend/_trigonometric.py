"""The cosine and sine transforms. Their arguments follow the same rules as those in _fourier.py."""

from __future__ import annotations

from ._core.aliases import Array, ArrayLike, Integers, Norm
from ._core.calls import Operation, publish
from ._core.library import lib


class _Family:
    """The two public functions of one kind of transform, such as dst and dstn."""

    def __init__(self, name: str, kind: int, what: str) -> None:
        inverse, summary = name.startswith("i"), f"the {what} transform of type 1, 2, 3 or 4"
        along_one, over_many = (Operation(kind, inverse, many).run for many in (False, True))

        @publish(name, f"Along one axis, {summary}.")
        def one_axis(
            x: ArrayLike, type: int = 2, n: int | None = None, axis: int = -1, norm: Norm = None,
            overwrite_x: bool = False, workers: int | None = None,
            orthogonalize: bool | None = None, *, out: Array | None = None,
        ) -> Array:  # fmt: skip
            settings = n, axis, norm, type, orthogonalize
            return along_one(x, settings, overwrite_x, workers, None, out)

        @publish(name + "n", f"Over any axes, {summary}.")
        def many_axes(
            x: ArrayLike, type: int = 2, s: Integers = None, axes: Integers = None,
            norm: Norm = None, overwrite_x: bool = False, workers: int | None = None,
            orthogonalize: bool | None = None, *, out: Array | None = None,
        ) -> Array:  # fmt: skip
            settings = s, axes, norm, type, orthogonalize
            return over_many(x, settings, overwrite_x, workers, None, out)

        self.functions = one_axis, many_axes


dct, _ = _Family("dct", lib.SANGI_DCT1, "discrete cosine").functions
idct, idctn = _Family("idct", lib.SANGI_DCT1, "inverse discrete cosine").functions
dst, dstn = _Family("dst", lib.SANGI_DST1, "discrete sine").functions
idst, idstn = _Family("idst", lib.SANGI_DST1, "inverse discrete sine").functions
_DCTN = Operation(lib.SANGI_DCT1, many_axes=True)


@publish("dctn", "Over any axes, the discrete cosine transform of type 1, 2, 3 or 4.")
def dctn(
    x: ArrayLike, type: int = 2, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    orthogonalize: bool | None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    # In SciPy, this one alone takes `orthogonalize` only by keyword.
    settings = s, axes, norm, type, orthogonalize
    return _DCTN.run(x, settings, overwrite_x, workers, None, out)
