"""Both channels of a recording from one complex transform."""

from __future__ import annotations

import numpy as np

from ._core import arguments
from ._core.aliases import Array, ArrayLike, Norm
from ._core.calls import Operation
from ._core.docstrings import complete
from ._core.library import lib

_STEREO = Operation(lib.SANGI_STEREO)


@complete
def stereo_fft(
    pcm: ArrayLike, norm: Norm = None, *, workers: int | None = None
) -> tuple[Array, Array]:
    """The `rfft` of the left and of the right channel.

    The channels share one transform, so a quiet channel's error is relative to the loud one, and a
    NaN in either spoils both.

    {parameters}

    Returns
    -------
    left, right : ndarray
        The half spectrum of each channel.

    Examples
    --------
    >>> left, right = sangi.stereo_fft([1, 0, 1, 0, 1, 0, 1, 0])
    >>> abs(left), abs(right)
    (array([4., 0., 0.]), array([0., 0., 0.]))
    """
    samples = arguments.as_array(pcm)
    if samples.dtype.kind not in "iuf":
        raise TypeError(f"pcm must hold real samples, not {samples.dtype}")
    if samples.ndim == 1 and samples.size % 2:
        raise ValueError(f"interleaved pcm needs an even number of samples, not {samples.size}")
    if samples.ndim != 1 and samples.shape[1:] != (2,):
        raise ValueError(f"pcm must have 2 channels, as shape (frames, 2), not {samples.shape}")
    if not samples.size:
        raise ValueError("pcm has no samples")
    samples = np.ascontiguousarray(samples, arguments.working_dtype(samples.dtype))
    frames = samples.reshape(-1).view(samples.dtype.char.upper())
    spectra = _STEREO.run(frames, (None, 0, norm, None, None), False, workers, None, None)
    left, right = spectra.reshape(2, -1)
    return left, right
