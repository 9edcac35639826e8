"""sangi: a SIMD FFT library that serves all of scipy.fft.

The package is itself a backend, for `scipy.fft.set_backend(sangi)`, and it has scipy.fft's
functions, so `import sangi_backend as fft` can stand in for `from scipy import fft`. `patch()` also
reaches numpy.fft, scipy.fftpack and scipy.signal. Importing it does not import SciPy.
"""

from . import _package

TYPE_CHECKING = False  # importing `typing` would slow the command line
if TYPE_CHECKING:
    from scipy.fft import fftfreq, fhtoffset, get_workers, rfftfreq, set_workers

    from . import signal as signal

if TYPE_CHECKING or not _package.is_for_the_command():
    # isort: off
    from . import _backend
    from ._backend import install, uninstall
    from ._cache import CacheInfo, cache_info, clear_cache, set_cache_limit
    from ._engines import FFTEngine, MathError, RealFFT, explain
    from ._fourier import (
        fft, fft2, fftn, hfft, hfft2, hfftn, ifft, ifft2, ifftn,
        ihfft, ihfft2, ihfftn, irfft, irfft2, irfftn, rfft, rfft2, rfftn,
    )  # fmt: skip
    from ._hankel import fht, ifht
    from ._hooks import compilers, dispatch, threadpool, watcher
    from ._library import Info, ffi, get_include, info, lib
    from ._patch import patch, unpatch
    from ._reports.block import off, report
    from ._shifts import fftshift, ifftshift
    from ._sizes import is_valid_size, next_fast_len, next_valid_size, prev_fast_len
    from ._status import status
    from ._stereo import stereo_fft
    from ._trigonometric import dct, dctn, dst, dstn, idct, idctn, idst, idstn
    # isort: on

    __version__ = info().version
    __ua_domain__ = dispatch.DOMAIN
    __ua_function__ = _backend.serve
    watcher.when_imported("threadpoolctl", threadpool.register)
    watcher.when_imported("torch._dynamo.trace_rules", compilers.exempt_from_tracing)

__all__ = [
    "CacheInfo", "FFTEngine", "Info", "MathError", "RealFFT", "cache_info", "clear_cache", "dct",
    "dctn", "dst", "dstn", "explain", "ffi", "fft", "fft2", "fftfreq", "fftn", "fftshift", "fht",
    "fhtoffset", "get_include", "get_workers", "hfft", "hfft2", "hfftn", "idct", "idctn", "idst",
    "idstn", "ifft", "ifft2", "ifftn", "ifftshift", "ifht", "ihfft", "ihfft2", "ihfftn", "info",
    "install", "irfft", "irfft2", "irfftn", "is_valid_size", "lib", "next_fast_len",
    "next_valid_size", "off", "patch", "prev_fast_len", "report", "rfft", "rfft2", "rfftfreq",
    "rfftn", "set_cache_limit", "set_workers", "status", "stereo_fft", "uninstall", "unpatch",
]  # fmt: skip
_package.defer(
    ours=[*__all__, "__version__", "__ua_domain__", "__ua_function__", "signal"],
    scipys=["fftfreq", "fhtoffset", "get_workers", "rfftfreq", "set_workers"],
)
