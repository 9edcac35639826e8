"""Analyses in other people's packages, which know nothing of sangi. Each sets itself up on made-up
data, and returns its work. `make bench-analyses` times them."""

import numpy as np
from sample_programs import Work, main, random

ANALYSES = {}


def analysis(set_up: Work) -> Work:
    ANALYSES[set_up.__name__] = set_up
    return set_up


def drifting(*shape: int) -> np.ndarray:
    noise = random.standard_normal(shape)
    return noise + 0.02 * noise.cumsum(-1)


@analysis
def sleep_study() -> Work:
    """MNE: 20 channels of EEG for 15 minutes, filtered, downsampled, and their band powers"""
    import mne

    mne.set_log_level("ERROR")
    recording = mne.io.RawArray(1e-5 * drifting(20, 512 * 900), mne.create_info(20, 512, "eeg"))

    def work() -> object:
        clean = recording.copy().filter(0.3, 35).resample(128)
        return mne.make_fixed_length_epochs(clean, 30).compute_psd("welch", 0.5, 30).get_data()

    return work


@analysis
def earthquakes() -> Work:
    """ObsPy: 4 hours of a seismometer, band-passed, decimated, and searched for events"""
    from obspy import Trace
    from obspy.signal.trigger import recursive_sta_lta

    trace = Trace(drifting(200 * 4 * 3600), {"sampling_rate": 200})

    def work() -> object:
        own = trace.copy().detrend().filter("bandpass", freqmin=2, freqmax=15).decimate(4)
        return recursive_sta_lta(own.data, 50, 1000)

    return work


@analysis
def music() -> Work:
    """librosa: MFCC, chroma and onsets of 3 minutes of audio"""
    import librosa

    audio = 0.01 * drifting(22_050 * 180).astype("f")
    features = librosa.feature.mfcc, librosa.feature.chroma_stft, librosa.onset.onset_detect
    return lambda: [feature(y=audio) for feature in features]


@analysis
def cells() -> Work:
    """scikit-image: edges and blobs of a 1,500 x 1,500 micrograph"""
    from skimage import feature, filters

    image = filters.gaussian(random.random((1500, 1500)), 6)
    return lambda: (feature.canny(image, 2), feature.blob_dog(image, 3, 12, threshold=0.002))


@analysis
def galaxy() -> Work:
    """astropy: a 1,800 x 1,800 image smoothed by `convolve_fft`, and its clipped statistics"""
    from astropy import convolution, stats

    image, beam = random.standard_normal((1800, 1800)), convolution.Gaussian2DKernel(5)
    return lambda: stats.sigma_clipped_stats(convolution.convolve_fft(image, beam))


@analysis
def seasons() -> Work:
    """statsmodels: the seasonal parts of 300,000 hourly readings, and the autocorrelation left"""
    from statsmodels.tsa import seasonal, stattools

    series = drifting(300_000)

    def work() -> object:
        rest = seasonal.seasonal_decompose(series, period=24 * 7).resid
        return stattools.acf(rest[np.isfinite(rest)], nlags=1000)

    return work


if __name__ == "__main__":
    main(ANALYSES)
