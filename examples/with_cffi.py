"""The C API from Python: the cosine transform of each column of a matrix."""

import numpy as np

from sangi_backend import ffi, lib


def check(status):
    if status != lib.SANGI_OK:
        raise RuntimeError(ffi.string(lib.sangi_status_message(status)).decode())


matrix = np.ones((4, 3))
result = np.empty_like(matrix)
# Each is (length, input length, input stride, output stride); the transformed one comes first.
dimensions = [(4, 4, matrix.strides[0], result.strides[0]), (3, 3, 8, 8)]

plan = ffi.new("sangi_plan **")
check(lib.sangi_plan_create_strided(plan, lib.SANGI_DCT2, lib.SANGI_DOUBLE, 0, 1, 1, dimensions))
try:
    check(lib.sangi_execute(plan[0], ffi.from_buffer(matrix), ffi.from_buffer(result), 1))
finally:
    lib.sangi_plan_destroy(plan[0])
print(result[0])
