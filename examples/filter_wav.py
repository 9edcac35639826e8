"""Takes the rumble out of a 16-bit WAV file of any length, a block at a time.

python examples/filter_wav.py IN.wav OUT.wav
"""

import sys
import wave

import numpy as np
from scipy.signal import firwin

from sangi_backend.signal import Filter

BLOCK_FRAMES = 16384


def write(target, channels):
    target.writeframes(channels.T.round().clip(-32768, 32767).astype("h").tobytes())


with wave.open(sys.argv[1]) as source, wave.open(sys.argv[2], "w") as target:
    if source.getsampwidth() != 2:
        sys.exit("the samples must have 16 bits")
    target.setparams(source.getparams())
    high_pass = Filter(firwin(4001, 80, pass_zero=False, fs=source.getframerate()))
    while frames := source.readframes(BLOCK_FRAMES):
        # A file has its channels last, and a filter has time last.
        write(target, high_pass(np.frombuffer(frames, "h").reshape(-1, source.getnchannels()).T))
    write(target, high_pass.flush())
