"""sangi as a backend of scipy.fft."""

from support import script


def test_only_install_reaches_every_thread():
    source = """
        from concurrent.futures import ThreadPoolExecutor
        def served():
            before = sangi.cache_info()
            scipy.fft.fft(np.ones(8))
            return sangi.cache_info() != before
        def in_thread():
            with ThreadPoolExecutor() as pool:
                return pool.submit(served).result()
        sangi.uninstall()
        scipy.fft.set_backend(sangi)
        assert not served()
        with scipy.fft.set_backend(sangi):
            assert served() and not in_thread()
        for _ in range(2):
            sangi.install(), sangi.install()
            assert served() and in_thread()
            sangi.uninstall()
            assert not served() and not in_thread()
        print("done")
    """
    assert script(source).stdout == "done\n"
