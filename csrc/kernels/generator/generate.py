"""Write the headers that the kernels include: butterflies, their lists, and a table of roots."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path

from butterfly import PI, Butterfly, InterleavedButterfly, RealButterfly, cosine_and_sine, literal
from repertoire import (
    BUTTERFLIES,
    RADICES,
    codelets,
    complex_lanes,
    first_radices,
    is_straight,
    pass_radices,
    real_first_radices,
    vectors,
)

LANES = 1, 2, 4, 8, 16
CIRCLE_POINTS = 256
PRODUCT = 0.8  # more operations, since it competes with the swaps for their ports


def function(signature: str, butterfly: Butterfly) -> list[str]:
    return [f"INLINE void {signature} {{", *(f"    {line}" for line in butterfly.lines), "}"]


def listing(name: str, items: Iterable[object]) -> str:
    return f"#define FOR_EACH_{name}(X) " + " ".join(f"X({str(i).strip('()')})" for i in items)


def butterflies(radices: Iterable[int], is_real: bool = False) -> list[str]:
    lines, prefix = [], "real_" if is_real else ""
    for radix in radices:
        butterfly = RealButterfly(radix) if is_real else Butterfly(radix)
        signature = f"{prefix}butterfly_{radix}(const struct {prefix}access *access, int variant)"
        lines += function(signature, butterfly)
        lines.append(f"#define {prefix.upper()}OPERATIONS_{radix} {butterfly.operations}")
    return lines


def pass_butterflies() -> str:
    lines = butterflies(RADICES)
    for lanes in LANES:
        lines += [f"#if LANES == {lanes}", listing("RADIX", pass_radices(lanes)), "#endif"]
    return "\n".join([*lines, ""])


def first_butterflies() -> str:
    """The larger ones are slow to parse, so only the first phase of a row reads them."""
    used = {radix for lanes in LANES for radix in first_radices(lanes)}
    lines = ["#if LANES > 2", *butterflies(sorted(used - {*RADICES})), "#endif"]
    lines += ["#if LANES > 4", *butterflies(BUTTERFLIES[len(RADICES) :], is_real=True), "#endif"]
    for lanes in LANES:
        lines += [f"#if LANES == {lanes}", listing("FIRST_RADIX", first_radices(lanes))]
        lines += [listing("REAL_FIRST_RADIX", real_first_radices(lanes)), "#endif"]
    return "\n".join([*lines, ""])


def row_listings(rows: list[tuple[int, int, int]], lanes: int) -> list[str]:
    straight = [(r, c) for r, c, _ in rows if is_straight(r * c, lanes)]
    shared = [(r, c) for r, c, _ in rows if not is_straight(r * c, lanes)]
    most = max(c * vectors(r, complex_lanes(lanes)) for r, c in straight)
    return [
        f"#define MOST_STRAIGHT_VECTORS {most}",
        listing("CODELET", rows),
        listing("STRAIGHT_ROW", straight),
        listing("SHARED_ROW", shared),
        listing("SHARED_FIRST_PASS", sorted({r for r, _ in shared})),
        listing("SHARED_LAST_PASS", sorted({c for _, c in shared})),
    ]


def interleaved_butterflies() -> str:
    lines, operations = [], {}
    for radix in BUTTERFLIES:
        butterfly = InterleavedButterfly(radix)
        operations[radix] = (
            butterfly.operations + len(butterfly.swapped) + PRODUCT * butterfly.products
        )
        parameters = "const struct interleaved_access *access, int variant"
        lines += function(f"interleaved_butterfly_{radix}({parameters})", butterfly)
    for lanes in LANES:
        for bits in 32, 64:
            lines.append(f"#if LANES == {lanes} && (PRECISION == 32) == {int(bits == 32)}")
            lines += [*row_listings(codelets(lanes, bits, operations), lanes), "#endif"]
    return "\n".join([*lines, ""])


def real_butterflies() -> str:
    lines = butterflies(RADICES[1:], is_real=True)
    for lanes in LANES:
        odd = [radix for radix in pass_radices(lanes) if radix % 2]
        lines += [f"#if LANES == {lanes}", listing("REAL_RADIX", odd), "#endif"]
    return "\n".join([*lines, ""])


def circle() -> str:
    """Each cosine and sine as the nearest double and the remainder."""
    lines = [f"#define CIRCLE_POINTS {CIRCLE_POINTS}", "static const wide CIRCLE[][4] = {"]
    for k in range(CIRCLE_POINTS + 1):
        exact = cosine_and_sine(k, CIRCLE_POINTS)
        nearest = [Decimal(float(number)) for number in exact]
        parts = [*nearest, *(a - b for a, b in zip(exact, nearest, strict=True))]
        lines.append(f"    {{{', '.join(f'(wide){literal(part)}' for part in parts)}}},")
    return "\n".join([*lines, "};", f"#define TWO_PI {literal(2 * PI)}", ""])


def headers() -> dict[str, str]:
    """The text of each generated header, by its file name."""
    return {
        "butterflies.h": pass_butterflies(),
        "first_butterflies.h": first_butterflies(),
        "interleaved_butterflies.h": interleaved_butterflies(),
        "real_butterflies.h": real_butterflies(),
        "circle.h": circle(),
    }


def main(folder: Path) -> None:
    """Write the headers that changed, and print the generator's files for the build to watch."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in headers().items():
        path = folder / name
        if not path.exists() or path.read_text() != text:
            path.write_text(text)
    sources = Path(__file__).resolve().parents[2]
    for module in list(sys.modules.values()):
        file = getattr(module, "__file__", None)
        if file and Path(file).resolve().is_relative_to(sources):
            print(file)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
