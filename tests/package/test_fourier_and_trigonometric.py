"""sangi against SciPy, over function, options, dtype, shape and layout, valid or not."""

import inspect

import numpy as np
import pytest
import scipy.fft
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support import FOURIER, TRIGONOMETRIC, Index, error_in_eps, examples, noise, only_sangi

import sangi_backend as sangi

DTYPES = ["f2", "f4", "f8", "g", "c8", "c16", "G", "i2", "i8", "u1", "?", ">f4", ">c16"]
# Direct butterflies, Rader, Bluestein, PFA, a prime under Cooley-Tukey, and long rows.
LONG = [47, 97, 134, 167, 289, 512, 1009, 1019, 2187, 4489, 4757, 6000]
LAYOUTS = {
    "contiguous": lambda x: x,
    "fortran": lambda x: x.copy("F"),
    "reversed": lambda x: np.flip(np.flip(x).copy()),
    "every other": lambda x: np.stack([x, x], -1)[..., 1],
    "broadcast": lambda x: np.broadcast_to(x[:1], x.shape) if x.ndim and len(x) else x,
    "overlapping": lambda x: np.lib.stride_tricks.as_strided(
        x, strides=(x.itemsize,) * x.ndim, writeable=False
    ),
    "unaligned": lambda x: np.frombuffer(b"." + x.tobytes(), x.dtype, offset=1).reshape(x.shape),
    "list": lambda x: x.tolist(),
}
BAD = {
    "n": [0, -1, 2.5, "4"],
    "s": [(0,), (2,) * 5, (2.0,), "x", -3],
    "axis": [7, -8, 0.0, None],
    "axes": [(0, 0), (9,), (0.5,), ()],
    "norm": ["Ortho", 1, []],
    "workers": [0, -(10**6), 1.5, "2"],
    "type": [0, 5, 1.0, "2"],
    "plan": [object()],
}

INTEGER_CODES = np.typecodes["AllInteger"]


@st.composite
def disguises(draw, key, value):
    """The value in another type, and the value that SciPy is to be given for it."""
    if key in ("s", "axes"):
        items = [draw(disguises("item", item))[0] for item in value]
        forms = [list(items), tuple(items), Stream(items), np.array(value), *items[:1]]
        return (draw(st.sampled_from(forms)),) * 2
    if key in ("overwrite_x", "orthogonalize"):
        scalar = np.dtype(draw(st.sampled_from("?bLfg"))).type(value)
        return draw(st.sampled_from([scalar, np.array(scalar)])), value
    if key == "norm":
        return (np.str_(value),) * 2
    # SciPy's arithmetic on an integer may overflow its type, or need more than __index__.
    limits = {code: np.iinfo(code) for code in INTEGER_CODES}
    whole = [np.dtype(c).type(value) for c, i in limits.items() if i.min <= value <= i.max]
    if draw(st.integers(0, 5)) or abs(value) > 100:
        return draw(st.sampled_from([*whole, *map(np.array, whole), Index(int(value))])), value
    scalar = np.dtype(draw(st.sampled_from("efdgFDG" if key == "n" else "efdgFDG?"))).type(value)
    return (draw(st.sampled_from([scalar, np.array(scalar)])),) * 2


class Stream(list):
    """Becomes a fresh iterator for each call."""


@st.composite
def calls(draw):
    name = draw(st.sampled_from(FOURIER + TRIGONOMETRIC))
    parameters = inspect.signature(getattr(scipy.fft, name)).parameters
    shape = draw(st.lists(st.integers(1, 20), min_size=1, max_size=3))
    special = draw(st.sampled_from([None, None, "long", "long", "long", "empty", "scalar"]))
    if special in ("long", "empty"):
        shape[draw(st.integers(0, len(shape) - 1))] = special == "long" and draw(
            st.sampled_from(LONG)
        )
    shape = [] if special == "scalar" else [int(length) for length in shape]
    dtype = np.dtype(draw(st.sampled_from(DTYPES)))
    x = np.array(noise(shape, "D" if dtype.kind == "c" else "d") * 9)
    x = np.array(abs(x) if dtype.kind == "u" else x).astype(dtype)

    rank = max(len(shape), 1)
    axes = draw(st.permutations(range(rank)))[: draw(st.integers(1, rank))]
    choices = {
        "n": st.integers(1, 70),
        "s": st.tuples(*[st.just(-1) | st.integers(1, 24)] * len(axes)),
        "axis": st.integers(-rank, rank - 1),
        "axes": st.sampled_from([axes, [axis - rank for axis in axes]]),
        "norm": st.sampled_from(["backward", "ortho", "forward"]),
        "overwrite_x": st.booleans(),
        "workers": st.sampled_from([1, 2, -1, 10**9]),
        "type": st.integers(1, 4),
        "orthogonalize": st.booleans(),
    }
    options = {k: draw(v) for k, v in choices.items() if k in parameters and draw(st.booleans())}
    for_scipy = dict(options)
    if special != "scalar" and draw(st.integers(0, 5)) == 5:
        key = draw(st.sampled_from([key for key in BAD if key in parameters]))
        bad = draw(st.sampled_from(BAD[key]))
        is_stream = type(bad) is tuple and draw(st.booleans())
        options[key] = for_scipy[key] = Stream(bad) if is_stream else bad
    elif special != "scalar" and options and draw(st.booleans()):
        key = draw(st.sampled_from(list(options)))
        options[key], for_scipy[key] = draw(disguises(key, options[key]))
    return name, x, draw(st.sampled_from(list(LAYOUTS))), options, for_scipy


def outcome(name, x, options):
    options = {k: iter(v) if type(v) is Stream else v for k, v in options.items()}
    try:
        return getattr(scipy.fft, name)(x, **options)
    except Exception as error:
        return ValueError if type(error) is RuntimeError else type(error)


@pytest.mark.filterwarnings("ignore::numpy.exceptions.ComplexWarning")
@settings(
    max_examples=examples(4000),
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
@given(calls())
def test_agrees_with_scipy(call):
    name, values, layout, options, for_scipy = call
    expected = outcome(name, LAYOUTS[layout](values.copy()), for_scipy | {"overwrite_x": False})
    x = LAYOUTS[layout](values.copy())
    before = np.array(x)
    with only_sangi():
        result = outcome(name, x, options)
    if not options.get("overwrite_x") or isinstance(result, type):
        assert np.array_equal(x, before)
    if isinstance(expected, type) or isinstance(result, type):
        assert result is expected
        return
    assert (result.shape, result.dtype) == (expected.shape, expected.dtype)
    if result is x or result.dtype.kind not in "fc":
        assert np.array_equal(result, expected) or error_in_eps(result, expected) <= 8
    else:
        assert error_in_eps(result, expected) <= 8  # 4 eps for each of the two


@pytest.mark.parametrize("name", [*FOURIER, *TRIGONOMETRIC, "fht", "ifht"])
def test_signature_is_scipys(name):
    ours, theirs = (
        [(p.name, p.kind, p.default) for p in inspect.signature(f).parameters.values()]
        for f in (getattr(sangi, name), getattr(scipy.fft, name))
    )
    assert [parameter for parameter in ours if parameter[0] != "out"] == theirs
    assert getattr(sangi, name).__doc__


def test_stands_in_for_the_module():
    backend_control = {"set_backend", "skip_backend", "set_global_backend", "register_backend"}
    assert set(scipy.fft.__all__) - set(sangi.__all__) == backend_control


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: sangi.fft([1], n=-2), ValueError, r"\(-2\) specified by n"),
        (lambda: sangi.fft([1], n=2**62), ValueError, "n gives 4611686018427387904 data points"),
        (lambda: sangi.fftn([[1]], s=(2**40, 2**40)), ValueError, r"over 2\^48 elements"),
        (lambda: sangi.fft([1], axis=3), IndexError, "axis 3"),
        (lambda: sangi.fft([1], norm="both"), ValueError, "norm value 'both'"),
        (lambda: sangi.rfft([1j]), TypeError, "x must be a real sequence, not complex128"),
        (lambda: sangi.fft(["a"]), ValueError, "x has dtype <U1"),
        (lambda: sangi.dct([1], 7), ValueError, "type 7"),
        (lambda: sangi.dct([1], 1), ValueError, "type 1"),
        (lambda: (sangi.fft([1], 4), sangi.fft([1], 4.0)), TypeError, "n must be an integer"),
    ],
)
def test_errors_name_their_cause(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_unusual_but_valid_arguments():
    x = noise((2, 6))
    with only_sangi():
        result = scipy.fft.rfft(x=x, n=np.array(4), axis=np.int8(0))
    assert error_in_eps(result, scipy.fft.rfft(x, 4, 0)) <= 8
    assert type(sangi.fft(np.ma.masked_array(x))) is np.ndarray
    assert sangi.dct(np.ones((1,) * 63 + (2,), complex)).ravel() == pytest.approx([4, 0])
