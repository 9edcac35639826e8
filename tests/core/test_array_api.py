"""SciPy's Array API mode."""

from support import script


def test_foreign_arrays():
    source = """
        import array_api_strict as xp, pytest
        x = xp.ones(4, dtype=xp.complex128)
        sangi.install()
        print(type(scipy.fft.fft(x)).__module__.partition(".")[0])
        with scipy.fft.set_backend(sangi, only=True):
            assert scipy.fft.dct([1, 1]) == pytest.approx([4, 0])
            try:
                scipy.fft.fft(x)
            except NotImplementedError:
                print("declined")
    """
    assert script(source, SCIPY_ARRAY_API="1").stdout.split() == ["array_api_strict", "declined"]
    assert script(source, SCIPY_ARRAY_API="").stdout.split() == ["numpy"]
