"""The everyday filters with the patch and without it, large and small: `filters.py [WORD ...]`."""

from __future__ import annotations

import math
import sys
import timeit
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from common import print_setup, sample
from scipy import ndimage, signal

import sangi_backend as sangi

Call = Callable[[], Any]


def calls(share: float) -> Iterator[tuple[str, Call]]:
    """On that share of ten seconds of audio, a minute of EEG, or a video frame."""
    audio = sample((int(480_000 * share),), "d")
    eeg = sample((32, max(40, int(60_000 * share))), "d")
    image = abs(sample((int(1200 * share**0.5), int(1600 * share**0.5)), "d"))
    taps, sections = signal.firwin(63, 0.2), signal.butter(4, [0.1, 0.3], "band", output="sos")
    single = audio.astype("f")
    yield "`np.convolve`, 63 taps", partial(np.convolve, audio, taps)
    yield "`np.convolve`, 63 taps, float32", partial(np.convolve, single, taps.astype("f"))
    yield "`np.correlate`, 1,000 taps", partial(np.correlate, audio, audio[:1000], "same")
    yield "FIR `lfilter`, 32 channels", partial(signal.lfilter, taps, 1, eeg)
    yield "`resample_poly`, 147/160, float32", partial(signal.resample_poly, single, 147, 160)
    yield "`resample_poly`, 1/3, stereo", partial(signal.resample_poly, audio.reshape(-1, 2), 1, 3)
    yield (
        "FIR `decimate` by 8, complex64",
        partial(signal.decimate, single.view("F"), 8, ftype="fir"),
    )
    yield "`gaussian_filter`, sigma 2", partial(ndimage.gaussian_filter, image, 2)
    yield "The same, uint8", partial(ndimage.gaussian_filter, (50 * image).astype("B"), 2)
    yield "`sobel`, float32", partial(ndimage.sobel, image.astype("f"))
    yield "`ndimage.convolve`, 5 x 5", partial(ndimage.convolve, image, sample((5, 5), "d"))
    yield "`sosfilt`, 32 channels", partial(signal.sosfilt, sections, eeg)
    yield "`filtfilt`, 32 channels", partial(signal.filtfilt, *signal.butter(4, 0.2), eeg)
    yield "`sosfilt`, one channel", partial(signal.sosfilt, sections, audio)
    yield "`lfilter`, one channel", partial(signal.lfilter, *signal.butter(4, 0.2), audio)


def seconds(call: Call) -> tuple[float, float]:
    """Without the patch and with it, in turn."""
    count = math.ceil(0.01 / timeit.timeit(call, number=1))
    theirs = ours = math.inf
    for _ in range(5):
        theirs = min(theirs, *timeit.repeat(call, number=count, repeat=2))
        with sangi.patch():
            ours = min(ours, *timeit.repeat(call, number=count, repeat=2))
    return theirs / count, ours / count


def main() -> None:
    print_setup()
    print(f"{'':36}{'ms unpatched':>13}{'gain':>7}{'at 1/20':>9}{'us added at 1/2000':>20}")
    for cases in zip(*map(calls, (1, 0.05, 0.0005)), strict=True):
        if all(word in cases[0][0] for word in sys.argv[1:]):
            large, middling, small = (seconds(call) for _, call in cases)
            print(
                f"{cases[0][0]:36}{1e3 * large[0]:13.1f}{large[0] / large[1]:7.1f}"
                f"{middling[0] / middling[1]:9.1f}{1e6 * (small[1] - small[0]):20.1f}"
            )


if __name__ == "__main__":
    main()
