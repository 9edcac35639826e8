"""Transform 4 GiB on two local Dask workers that may use 1 GiB each, and check the result."""

from __future__ import annotations

import resource
import time

import dask.array as da
import numpy as np
from common import print_setup
from distributed import LocalCluster

from sangi_backend import dask as lazy

ELEMENTS, CHUNK, WORKER_BYTES = 2**28, 2**21, 2**30
CASES = {"fftn": ((2**14, 2**14), (2**10, 2**11)), "fft": ((ELEMENTS,), CHUNK)}


def peak_bytes() -> int:
    return 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # Linux counts in KiB


def unit_noise(block: np.ndarray, block_id: tuple[int, ...]) -> np.ndarray:
    """Random phases: incompressible, and of known energy."""
    phases = np.random.default_rng(block_id).random(block.shape)
    return np.exp(2j * np.pi * phases)


def main() -> None:
    print_setup("dask", "distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    for name, (shape, chunks) in CASES.items():
        cluster = LocalCluster(n_workers=2, memory_limit=WORKER_BYTES, silence_logs=40, **options)
        with cluster, cluster.get_client() as client:
            x = da.empty(shape, chunks=chunks).map_blocks(unit_noise, meta=np.empty(0, complex))
            start = time.perf_counter()
            energy = (abs(getattr(lazy, name)(x, norm="ortho")) ** 2).sum().compute()
            seconds = time.perf_counter() - start
            peaks = [f"{peak / 2**20:.0f}" for peak in client.run(peak_bytes).values()]
        print(
            f"{name} of {shape}: {seconds:.0f} s; the workers peaked at {' and '.join(peaks)} MiB; "
            f"the energy is off by {abs(energy / ELEMENTS - 1):.0e}"
        )


if __name__ == "__main__":
    main()
