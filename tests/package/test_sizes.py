"""Fast lengths and valid sizes."""

import pytest

import sangi_backend as sangi


@pytest.mark.parametrize("real", [False, True])
def test_fast_lengths(real):
    for target in [*range(1, 200), 1021, 44101, 10**6 + 3, 2**39 + 1]:
        above, below = sangi.next_fast_len(target, real), sangi.prev_fast_len(target, real)
        assert 0.85 * target <= below <= target <= above <= 1.15 * target
        assert pow(210, 64, above) == pow(210, 64, below) == 0
    assert sangi.next_fast_len(0) == 0
    with pytest.raises(ValueError, match="target"):
        sangi.next_fast_len(-1)


@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize("function", [sangi.next_fast_len, sangi.prev_fast_len])
def test_fast_lengths_are_idempotent_and_monotonic(function, real):
    targets = [*range(1, 1500), *(int(1500 * 1.037**i) for i in range(200)), 2**40 - 1, 2**40]
    lengths = [function(target, real) for target in targets]
    assert lengths == sorted(lengths)
    assert all(function(length, real) == length for length in set(lengths))


def test_valid_sizes():
    smooth = sorted(2**a * 3**b * 5**c for a in range(13) for b in range(8) for c in range(6))
    for n in range(3000):
        assert sangi.is_valid_size(n) == (n in smooth)
        assert sangi.next_valid_size(n) == next(size for size in smooth if size >= n)
    assert sangi.next_valid_size(2017) == 2025
