"""The paragraphs that the public docstrings share.

In a docstring, a line `{parameters}` stands for an entry from here for each parameter. An entry
named `function.parameter` comes before the general one.
"""

from __future__ import annotations

import re
from typing import TypeVar

from .aliases import Function

_Public = TypeVar("_Public", bound=Function)
_PARAMETERS = """
x : array_like
    The input.
n : int, optional
    The number of points, to which `x` is cropped or padded with zeros. By default it is the
    length of `x`, or twice one less than that where `x` is half of a Hermitian spectrum.
s : sequence of ints, optional
    The number of points along each of `axes`, as `n` is for one axis. -1 keeps a length.
axis : int, optional
    The axis to work along. The default is the last.
axes : int or sequence of ints, optional
    The axes to work along. By default they are the last two for a function such as `fft2`, and
    otherwise all, or as many of the last as `s` has lengths.
type : {1, 2, 3, 4}, optional
    The type of the cosine or sine transform. The default is 2.
norm : {"backward", "ortho", "forward"}, optional
    Which direction is scaled: the inverse, which is the default, both alike, or the forward one.
orthogonalize : bool, optional
    Whether to weigh the end points so that the matrix is orthogonal. By default that is done
    if `norm` is "ortho".
overwrite_x : bool, optional
    Whether `x` may be destroyed.
workers : int, optional
    The most threads to use. A negative number counts back from the number of CPUs. By default
    it follows `scipy.fft.set_workers`.
plan : None
    It is there to match SciPy. To hold the tables of one length, use `FFTEngine`.
out : ndarray, optional
    An array of the result's shape and dtype, to write it to. It may overlap the input.
pcm : array_like
    Interleaved samples, or an array of shape (frames, 2). Integers are not rescaled.
a, A : array_like
    Real samples, which are evenly spaced in the logarithm along the last axis.
dln : float
    That spacing.
mu : float
    The order of the transform.
offset : float, optional
    The logarithm of the product of the two grids' centres. See `fhtoffset`.
bias : float, optional
    The exponent of a power law that is taken out before the transform, and put back after it.
target : int
    The length to start from.
real : bool, optional
    Whether the transform is to or from real numbers.
in1, in2 : array_like
    One of the two arrays, which have the same number of dimensions.
mode : {"full", "same", "valid"}, optional
    Whether to give every result, the central ones in the shape of `in1`, or those that meet no
    padding.
method : {"auto", "direct", "fft"}, optional
    Whether to sum term by term or by transforms. By default SciPy chooses.
y : array_like
    The second signal.
Zxx : array_like
    The bins of each frame, as `stft` gives them.
fs : float, optional
    The sampling rate.
window : str, tuple or array_like, optional
    The weights of a frame, or their name for `scipy.signal.get_window`.
nperseg : int, optional
    The samples in a frame.
noverlap : int, optional
    The samples that a frame shares with the next.
nfft : int, optional
    The length to which a frame is padded with zeros.
detrend : {"constant", "linear", False} or function, optional
    What to take out of each frame.
return_onesided, input_onesided : bool, optional
    Whether the spectrum of a real signal has only its frequencies from zero up.
scaling : str, optional
    "spectrum" keeps the height of a tone, and "density" that of noise. For `stft` and `istft`
    the latter is called "psd".
average : {"mean", "median"}, optional
    How to combine the frames.
spectrogram.mode : {"psd", "complex", "magnitude", "angle", "phase"}, optional
    What to give of each bin.
boundary : {"zeros", "even", "odd", "constant", None}, optional
    How to extend the signal by half a frame at each end.
istft.boundary : bool, optional
    Whether the signal was extended by half a frame at each end.
padded : bool, optional
    Whether to add zeros up to a whole number of frames.
time_axis, freq_axis : int, optional
    The axis of `Zxx` that has the frames, or the frequencies.
"""
_ENTRIES = {
    name: text
    for names, text in re.findall(r"(.+?)( : .*(?:\n .*)+)", _PARAMETERS)
    for name in names.split(", ")
}

TRANSFORM = """{summary}

    It stands in for `scipy.fft.{name}`, whose page has the definition.

    {{parameters}}

    Returns
    -------
    result : ndarray
        The transform, in the precision of `x`. Integers are transformed as doubles.

    Examples
    --------
    >>> x = np.arange(24.0).reshape(4, 6)
    >>> np.allclose(sangi.{name}(x, norm="ortho"), scipy.fft.{name}(x, norm="ortho"))
    True
    """


def complete(function: _Public) -> _Public:
    """Fills in the docstring's parameters, at its own indentation. `-OO` leaves no docstring."""
    before, mark, after = (function.__doc__ or "").partition("{parameters}")
    if mark:
        code, lines = function.__code__, ["Parameters", "----------"]
        for name in code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]:
            if entry := _ENTRIES.get(f"{function.__name__}.{name}") or _ENTRIES.get(name):
                lines += (name + entry).splitlines()
        function.__doc__ = before + before[before.rindex("\n") :].join(lines) + after
    return function
