"""The rules for which kernels a build has, by the number of its lanes."""

from __future__ import annotations

RADICES = range(1, 17)
MAX_FIRST_RADIX = 32
UNSPILLED_RADIX = 12
# The costs of a codelet, in operations.
TWIDDLE = 3.5
STRADDLE = 1.8  # a load or store, where the vectors of a row cross cache lines
FIRST_SPILL, LAST_SPILL = 4, 1.5  # for each input of a butterfly beyond UNSPILLED_RADIX
LATENCY = 14  # between its two phases
CALLS = 36  # of those phases, unless it is straight code
WIDE_BITS = 256
MOST_VECTORS = 256  # in a codelet; more would crowd its roots out of L1
# A row of this many has a kernel of its own, by the largest prime that its length may have.
STRAIGHT_VECTORS = {2: 128, 5: 32, 7: 24, 13: 16}


def is_smooth(n: int, largest_prime: int) -> bool:
    for factor in range(2, largest_prime + 1):
        while n % factor == 0:
            n //= factor
    return n == 1


BUTTERFLIES = [n for n in range(1, MAX_FIRST_RADIX + 1) if is_smooth(n, RADICES[-1])]


def vectors(count: int, lanes: int) -> int:
    return -(-count // lanes)


def pass_radices(lanes: int) -> list[int]:
    """With one lane, those above 13 are slow to compile and earn under 1%."""
    return [radix for radix in RADICES[1:] if radix <= 13 or lanes > 1]


def first_radices(lanes: int) -> list[int]:
    """A radix earns a place by filling the lanes better than its factors do. Above 16 that pays
    only from four lanes on. Vectors of eight lanes or more have masks, and need not be full."""

    def filled(radix: int) -> float:
        return radix / vectors(radix, lanes)

    def earns_a_place(radix: int) -> bool:
        factors = (factor for factor in range(lanes, radix) if radix % factor == 0)
        fills_better = filled(radix) > max(map(filled, factors), default=0)
        if radix in RADICES:
            return fills_better or radix % 4 == 0 or lanes > 2
        return radix == 2 * lanes or (
            fills_better and lanes > 2 and radix > 20 and is_smooth(radix, 7)
        )

    return [radix for radix in BUTTERFLIES[1:] if radix >= min(lanes, 7) and earns_a_place(radix)]


def real_first_radices(lanes: int) -> list[int]:
    """Those whose bins, from 0 to radix / 2, fill the lanes well enough to beat a complex transform
    of half the length. Several vectors of them must be fuller than one."""

    def is_full(radix: int) -> bool:
        count = vectors(radix // 2 + 1, lanes)
        return radix / (2 * lanes * count) > (0.65 if count == 1 else 0.77)

    most = max(RADICES[-1], 4 * lanes) if lanes > 1 else 0
    return [radix for radix in BUTTERFLIES if 5 <= radix <= most and is_full(radix)]


def complex_lanes(lanes: int) -> int:
    return max(lanes // 2, 1)


def is_straight(n: int, lanes: int) -> bool:
    """The commoner the length, the longer a row is worth the time that its own kernel takes to
    compile. Powers of two are the commonest, and multiples of 11 or 13 the rarest."""
    most = max(size for prime, size in STRAIGHT_VECTORS.items() if is_smooth(n, prime))
    return n <= most * complex_lanes(lanes)


def codelets(lanes: int, bits: int, operations: dict[int, float]) -> list[tuple[int, int, int]]:
    """For each length that one or two radices make: the cheapest, and what they cost."""
    width = complex_lanes(lanes)

    def phase(radix: int, count: int, extra: float, spill: float) -> float:
        spills = spill * max(0, radix - UNSPILLED_RADIX)
        moves = radix * (STRADDLE if count > width and count % width else 1)
        return vectors(count, width) * (operations[radix] + moves + extra + spills)

    def cost(radix: int, columns: int) -> int:
        if columns == 1:
            return round(phase(radix, 1, radix, 0) * (2 if lanes == 1 else 1))
        first = phase(radix, columns, TWIDDLE * (radix - 1), FIRST_SPILL)
        fixed = LATENCY + (0 if is_straight(radix * columns, lanes) else CALLS)
        return round(first + phase(columns, radix, 0, LAST_SPILL) + fixed)

    # Radices above 16 take much code, so only the wide vectors that most machines use have them.
    wide = [n for n in BUTTERFLIES if is_smooth(n, 7) and lanes * bits >= WIDE_BITS]
    radices = [n for n in sorted({*RADICES, *wide}) if n >= max(width, 2) and lanes > 1]
    shapes = [(n, 1) for n in RADICES] + [(r, c) for r in radices for c in radices]
    shapes = [(r, c) for r, c in shapes if r * c <= MOST_VECTORS * width]
    best = {r * c: (r, c) for r, c in sorted(shapes, key=lambda shape: -cost(*shape))}
    return [(*best[n], cost(*best[n])) for n in sorted(best)]
