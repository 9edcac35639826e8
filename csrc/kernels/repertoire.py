"""The rules for which kernels a build has, by the number of its lanes."""

from __future__ import annotations

RADICES = range(1, 17)
MAX_FIRST_RADIX = 32
SPILLS = 8  # operations, for each input of a butterfly beyond those of the widest pass
SHORT_VALUES = 16  # a row of this many vectors always has a kernel of its own, if it can
WIDE_BITS = 256  # from this width on, so has any product of two radices with small primes


def is_smooth(n: int, largest_prime: int) -> bool:
    for factor in range(2, largest_prime + 1):
        while n % factor == 0:
            n //= factor
    return n == 1


BUTTERFLIES = [n for n in range(1, MAX_FIRST_RADIX + 1) if is_smooth(n, RADICES[-1])]


def vectors(count: int, lanes: int) -> int:
    return -(-count // lanes)


def first_radices(lanes: int) -> list[int]:
    """Above 16, only a radix that fills many lanes better than its factors do, or two vectors."""

    def filled(radix: int) -> float:
        return radix / vectors(radix, lanes) if radix >= lanes else 0

    def earns_a_place(radix: int) -> bool:
        factors = (factor for factor in range(1, radix) if radix % factor == 0)
        fills_better = lanes > 2 and filled(radix) > max(map(filled, factors))
        return radix in RADICES or fills_better or radix == 2 * lanes

    return [radix for radix in BUTTERFLIES[1:] if radix >= lanes and earns_a_place(radix)]


def short_rows(lanes: int, bits: int, operations: dict[int, int]) -> list[tuple[int, int]]:
    """For each length that is done as straight code, the two factors that cost the least."""

    def spilled(radix: int) -> int:
        return operations[radix] + SPILLS * max(0, radix - RADICES[-1])

    def cost(pair: tuple[int, int]) -> tuple[int, bool, int]:
        radix, columns = pair
        first = spilled(radix) + 4 * (radix - 1) * (columns > 1)
        turn = 2 * lanes * lanes.bit_length() * vectors(radix, lanes)
        last = spilled(columns) + 4 * columns
        total = vectors(columns, lanes) * (first + turn) + vectors(radix, lanes) * last
        return total, columns > 1, radix

    def earns_a_place(n: int) -> bool:
        return n <= SHORT_VALUES * lanes or (lanes * bits >= WIDE_BITS and is_smooth(n, 7))

    # Half of the first phase's lanes may idle where the next width down has no fused products.
    fewest = lanes // 2 if lanes * bits == WIDE_BITS else lanes
    firsts = {*RADICES[lanes - 1 :], *first_radices(lanes)}
    pairs = [(r, c) for r in sorted(firsts) for c in BUTTERFLIES if c >= fewest]
    lengths = {r * c for r, c in pairs if r in RADICES and c in RADICES}
    best = {r * c: (r, c) for r, c in sorted(pairs, key=cost, reverse=True)}
    return [best[n] for n in sorted(lengths) if earns_a_place(n)]
