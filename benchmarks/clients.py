"""The end-to-end speed-up of unchanged library calls that use scipy.fft."""

from __future__ import annotations

import librosa
from common import best_seconds, print_setup, sample
from scipy import signal
from skimage.registration import phase_cross_correlation

import sangi_backend as sangi


def main() -> None:
    print_setup("librosa", "scikit-image")
    audio, response, image = (sample(shape, float) for shape in [(441000,), (8000,), (600, 800)])
    single, short_time = (
        audio.astype("f"),
        signal.ShortTimeFFT.from_window("hann", 44100, 1024, 512),
    )
    calls = {
        "fftconvolve, 441,000 by 8,000": lambda: signal.fftconvolve(audio, response),
        "fftconvolve, 600 x 800 by 31 x 31": lambda: signal.fftconvolve(image, image[:31, :31]),
        "oaconvolve, 441,000 by 500": lambda: signal.oaconvolve(audio, response[:500]),
        "resample, 441,000 to 480,000": lambda: signal.resample(audio, 480000),
        "hilbert, 441,000": lambda: signal.hilbert(audio),
        "czt, 8,000": lambda: signal.czt(response),
        "welch, 441,000 in segments of 256": lambda: signal.welch(audio),
        "ShortTimeFFT, 441,000 in frames of 1,024": lambda: short_time.stft(audio),
        "librosa stft, 441,000": lambda: librosa.stft(single),
        "librosa mfcc, 441,000": lambda: librosa.feature.mfcc(y=single),
        "phase_cross_correlation, 600 x 800": lambda: phase_cross_correlation(image, image[::-1]),
    }
    print("| Call | SciPy, ms | sangi, ms | Speed-up |")
    for title, call in calls.items():
        call()
        times = best_seconds({"scipy": ("scipy", call), "sangi": (sangi, call)}, rounds=11)
        theirs, ours = 1e3 * times["scipy"], 1e3 * times["sangi"]
        print(f"| {title} | {theirs:.1f} | {ours:.1f} | {theirs / ours:.2f} |", flush=True)


if __name__ == "__main__":
    main()
