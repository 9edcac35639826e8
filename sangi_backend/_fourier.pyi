import numpy as np

from ._core.signatures import ManyAxes, OneAxis

fft: OneAxis[np.complex64, np.complex128, np.clongdouble]
fft2: ManyAxes[np.complex64, np.complex128, np.clongdouble]
fftn: ManyAxes[np.complex64, np.complex128, np.clongdouble]
ifft: OneAxis[np.complex64, np.complex128, np.clongdouble]
ifft2: ManyAxes[np.complex64, np.complex128, np.clongdouble]
ifftn: ManyAxes[np.complex64, np.complex128, np.clongdouble]
rfft: OneAxis[np.complex64, np.complex128, np.clongdouble]
rfft2: ManyAxes[np.complex64, np.complex128, np.clongdouble]
rfftn: ManyAxes[np.complex64, np.complex128, np.clongdouble]
irfft: OneAxis[np.float32, np.float64, np.longdouble]
irfft2: ManyAxes[np.float32, np.float64, np.longdouble]
irfftn: ManyAxes[np.float32, np.float64, np.longdouble]
hfft: OneAxis[np.float32, np.float64, np.longdouble]
hfft2: ManyAxes[np.float32, np.float64, np.longdouble]
hfftn: ManyAxes[np.float32, np.float64, np.longdouble]
ihfft: OneAxis[np.complex64, np.complex128, np.clongdouble]
ihfft2: ManyAxes[np.complex64, np.complex128, np.clongdouble]
ihfftn: ManyAxes[np.complex64, np.complex128, np.clongdouble]
