"""The extension, as build_ffi.py declares it. Pointers and structures are cffi's, and so Any."""

from typing import Any

class _CacheState:
    limit_bytes: int
    table_bytes: int
    scratch_bytes: int
    tables: int
    hits: int
    misses: int

class _Library:
    SANGI_BAD_ALGORITHM: int
    SANGI_BAD_ISA: int
    SANGI_BAD_LENGTH: int
    SANGI_BAD_OPTION: int
    SANGI_BAD_RANK: int
    SANGI_BLUESTEIN: int
    SANGI_BORROW_TABLES: int
    SANGI_COMPLEX: int
    SANGI_COOLEY_TUKEY: int
    SANGI_CORRELATE: int
    SANGI_DCT1: int
    SANGI_DCT2: int
    SANGI_DCT3: int
    SANGI_DCT4: int
    SANGI_DIRECT: int
    SANGI_DIVIDE_BY_N: int
    SANGI_DIVIDE_BY_SQRT_N: int
    SANGI_DOUBLE: int
    SANGI_DST1: int
    SANGI_DST2: int
    SANGI_DST3: int
    SANGI_DST4: int
    SANGI_FFT: int
    SANGI_FLOAT: int
    SANGI_HFFT: int
    SANGI_IFFT: int
    SANGI_IHFFT: int
    SANGI_IRFFT: int
    SANGI_LONG_DOUBLE: int
    SANGI_MAX_LENGTH: int
    SANGI_MAX_RANK: int
    SANGI_NULL_POINTER: int
    SANGI_OK: int
    SANGI_ORTHOGONALIZE: int
    SANGI_OUT_OF_MEMORY: int
    SANGI_OVERLAP: int
    SANGI_PFA: int
    SANGI_RADER: int
    SANGI_REAL_INPUT: int
    SANGI_RFFT: int
    SANGI_STEREO: int
    SANGI_TOO_LARGE: int
    _ANY_ORDER: int
    _ANTISYMMETRIC: int
    _ASYMMETRIC: int
    _BINS: int
    _BIQUADS: int
    _BY_FOURS: int
    _COHERENCES: int
    _CROSS_PRODUCTS: int
    _EDGE: int
    _EVEN: int
    _FILLED: int
    _IN_PLACE: int
    _MAGNITUDES: int
    _MAX_ORDER: int
    _ODD: int
    _ONE_SECTION: int
    _RESAMPLER: int
    _POWERS: int
    _REFLECTED: int
    _RUNNING: int
    _SYMMETRIC: int
    _WRAPPED: int
    _ZEROS: int
    _NOT_FINITE: int
    _OVERFLOWED_OR_INVALID: int
    _PACKED: int
    _UNDERFLOWED: int
    _UNIFORM: int
    _WATCHED: int
    _WIDENED: int
    _BANDS: int
    _COLUMN_PREFETCH: int
    _OUT_OF_CACHE_ROWS: int
    _FUSED_HERMITIAN_FILL: int
    _FUSED_PASSES: int
    _IN_PLACE_COLUMNS: int
    _IN_PLACE_REAL_COLUMNS: int
    _IN_PLACE_RADICES: int
    _LONG_ROW_PREFETCH: int
    _LOOKAHEAD: int
    _PLANES: int
    _STACKED_CHANNELS: int
    _TILE_GROUPS: int
    _TWO_LOOP_LANES: int

    def sangi_plan_create(
        self, plan: Any, kind: int, precision: int, options: int, length: int, count: int, /
    ) -> int: ...
    def sangi_plan_create_strided(
        self,
        plan: Any,
        kind: int,
        precision: int,
        options: int,
        rank: int,
        batch_rank: int,
        dimensions: Any,
        /,
    ) -> int: ...
    def sangi_execute(self, plan: Any, input: Any, output: Any, workers: int, /) -> int: ...
    def sangi_plan_destroy(self, plan: Any, /) -> None: ...
    def sangi_plan_describe(self, plan: Any, text: Any, size: int, /) -> int: ...
    def sangi_status_message(self, status: int, /) -> Any: ...
    def sangi_version(self) -> Any: ...
    def sangi_isa(self) -> Any: ...
    def sangi_available_isa(self, index: int, /) -> Any: ...
    def sangi_next_fast_length(self, target: int, real: int, /) -> int: ...
    def sangi_previous_fast_length(self, target: int, real: int, /) -> int: ...
    def sangi_cache_info(self) -> _CacheState: ...
    def sangi_set_cache_limit(self, bytes: int, /) -> None: ...
    def sangi_clear_cache(self) -> None: ...
    def sangi_convolve(
        self,
        precision: int,
        options: int,
        rank: int,
        batch_rank: int,
        dimensions: Any,
        signal: Any,
        taps: Any,
        output: Any,
        workers: int,
        /,
    ) -> int: ...
    def sangi_filter_create(
        self,
        filter: Any,
        precision: int,
        options: int,
        channels: int,
        taps: Any,
        length: int,
        taps_pitch: int,
        /,
    ) -> int: ...
    def sangi_filter_run(
        self, filter: Any, input: Any, output: Any, count: int, stride: int, pitch: int, /
    ) -> int: ...
    def sangi_filter_reset(self, filter: Any, /) -> None: ...
    def sangi_filter_destroy(self, filter: Any, /) -> None: ...
    def _filter_pending(self, filter: Any, samples: Any, /) -> None: ...
    def _bind(self, names: Any, count_threads: Any, track: Any, /) -> int: ...
    def _result_length(self, kind: int, options: int, n: int, /) -> int: ...
    def _limit_threads(self, count: int, /) -> None: ...
    def _plan_algorithm(self, plan: Any, /) -> Any: ...
    def _this_machine(self) -> Any: ...
    def _pretend_machine(self, machine: Any, /) -> None: ...

ffi: Any
lib: _Library
