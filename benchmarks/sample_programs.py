"""Small programs that know nothing of sangi: `sample_programs.py NAME [ROUNDS]`.

Each sets itself up and returns its work. The work runs once, and then ROUNDS more times, of which
the best time and its page faults are printed.
"""

import resource
import sys
import time
from collections.abc import Callable

import numpy as np

Work = Callable[[], object]
PROGRAMS: dict[str, Callable[[], Work]] = {}
random = np.random.default_rng(1)


def program(set_up: Callable[[], Work]) -> Callable[[], Work]:
    PROGRAMS[set_up.__name__] = set_up
    return set_up


@program
def tuner() -> Work:
    """One `numpy.fft.rfft` of a second of audio"""
    note = np.sin(0.0627 * np.arange(44100)) + random.normal(size=44100)
    return lambda: np.argmax(abs(np.fft.rfft(note)))


@program
def wave_packet() -> Work:
    """Schrödinger's equation, 384 x 384, 150 steps"""
    x, k = np.linspace(-8, 8, 384), 2 * np.pi * np.fft.fftfreq(384, 1 / 24)
    radii = x[:, None] ** 2 + x**2
    kick, drift = np.exp(-0.005j * radii), np.exp(-0.005j * (k[:, None] ** 2 + k**2))

    def work() -> object:
        wave = np.exp(3j * x - radii)
        for _ in range(150):
            wave = kick * np.fft.ifft2(drift * np.fft.fft2(wave))
        return wave

    return work


@program
def pitch() -> Work:
    """Autocorrelation of 6,000 frames, one at a time"""
    frames = random.normal(size=(6000, 1500)).astype("f")

    def period(frame: np.ndarray) -> object:
        power = abs(np.fft.rfft(frame, 3000)) ** 2
        return np.argmax(np.fft.irfft(power)[30:800])

    return lambda: [period(frame) for frame in frames]


@program
def hologram() -> Work:
    """Refocusing a 600 x 800 hologram at 30 depths, with `fftshift`"""
    field = random.normal(size=(600, 800)) + 0j
    step = np.exp(1j * (np.linspace(-3, 3, 600)[:, None] ** 2 + np.linspace(-4, 4, 800) ** 2))

    def work() -> object:
        angles, sharpness = np.fft.fftshift(np.fft.fft2(field)), []
        for _ in range(30):
            angles *= step
            sharpness.append(abs(np.fft.ifft2(np.fft.ifftshift(angles))).max())
        return sharpness

    return work


@program
def stack_alignment() -> Work:
    """Aligning 40 images of 719 x 1,021, with `scipy.fft`"""
    from scipy import fft

    stack = random.random((40, 719, 1021), "f")

    def work() -> object:
        first = fft.rfft2(stack[0]).conj()
        return [fft.irfft2(fft.rfft2(image) * first, image.shape).argmax() for image in stack]

    return work


@program
def heat_in_a_box() -> Work:
    """Diffusion in a cube of 96 points a side, by `dctn`, 25 steps"""
    from scipy.fft import dctn, idctn

    rates = np.linspace(0, 1, 96) ** 2
    decay = np.exp(-(rates[:, None, None] + rates[:, None] + rates))
    source = random.random(decay.shape)

    def work() -> object:
        heat = source
        for _ in range(25):
            heat = idctn(dctn(heat + source) * decay)
        return heat

    return work


@program
def resampling() -> Work:
    """`scipy.signal.resample` and `hilbert` of 47 seconds of audio"""
    from scipy.signal import hilbert, resample

    audio = random.normal(size=47 * 44100)
    return lambda: abs(hilbert(resample(audio, 47 * 48000)))


@program
def vibration() -> Work:
    """`scipy.signal.welch` of 16 channels"""
    from scipy.signal import welch

    channels = random.normal(size=(16, 400_000))
    return lambda: welch(channels, nperseg=4096)


def timed(work: Work) -> tuple[float, int]:
    faults, start = resource.getrusage(resource.RUSAGE_SELF).ru_minflt, time.perf_counter()
    work()
    return time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_minflt - faults


def main(programs: dict[str, Callable[[], Work]]) -> None:
    chosen = programs[sys.argv[1]]()
    chosen()
    if sys.argv[2:]:
        print(*min(timed(chosen) for _ in range(int(sys.argv[2]))))


if __name__ == "__main__":
    main(PROGRAMS)
