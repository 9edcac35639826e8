"""Write the butterflies and the table of roots that the kernels include.

A real quantity is kept as a constant times a C variable. The constant is applied only when the
quantity is added to another, where it rides on a fused multiply-add, so a butterfly has no bare
multiplication (Linzer and Feig, 1993). Coprime factors combine by Good-Thomas, without twiddles.
"""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal, getcontext
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from repertoire import BUTTERFLIES, RADICES, first_radices, short_rows

CIRCLE_POINTS = 256

getcontext().prec = 70
NEGLIGIBLE = Decimal("1e-55")
PI = Decimal("3.141592653589793238462643383279502884197169399375105820974944592307816")


class Term(NamedTuple):
    factor: Decimal
    name: str

    def times(self, factor: Decimal | int) -> Term:
        return Term(self.factor * factor, self.name)


Complex = tuple[Term, Term]
Input = Callable[[], Complex]  # called at its first use, which keeps few registers live
Outputs = Iterator[tuple[int, Complex]]


@cache
def cosine_and_sine(k: int, n: int) -> tuple[Decimal, Decimal]:
    """Of the angle 2 pi k / n, by Taylor's series."""
    angle, term, sums = 2 * PI * (k % n) / n, Decimal(1), [Decimal(0)] * 4
    for power in range(110):
        sums[power % 4] += term
        term *= angle / (power + 1)
    return round(sums[0] - sums[2], 60), round(sums[1] - sums[3], 60)


def literal(number: Decimal) -> str:
    return f"{number:.40e}L" if abs(number) > NEGLIGIBLE else "0"


def same_size(a: Decimal, b: Decimal | int) -> bool:
    return abs(abs(a) - abs(Decimal(b))) < NEGLIGIBLE


class Butterfly:
    """The straight-line C of one forward transform."""

    def __init__(self, radix: int) -> None:
        self.lines: list[str] = []
        self.operations = 0
        self.radix = radix
        for k, z in self.transform([partial(self.fetch, j) for j in range(radix)]):
            self.deliver(k, z)

    def deliver(self, k: int, z: Complex) -> None:
        assert all(abs(part.factor - 1) < NEGLIGIBLE for part in z)
        self.lines.append(f"deliver(access, variant, {k}, (value){{{z[0].name}, {z[1].name}}});")

    def fetch(self, j: int) -> Complex:
        self.lines.append(f"value x{j} = fetch(access, variant, {j});")
        return Term(Decimal(1), f"x{j}.re"), Term(Decimal(1), f"x{j}.im")

    def emit(self, factor: Decimal, operation: str, *operands: str) -> Term:
        self.operations += 1
        name = f"t{self.operations}"
        self.lines.append(f"vector {name} = vector_{operation}({', '.join(operands)});")
        return Term(factor, name)

    def add(self, a: Term, b: Term) -> Term:
        if same_size(a.factor, 0) or same_size(b.factor, 0):
            return max(a, b, key=lambda term: abs(term.factor))
        if same_size(a.factor, b.factor):
            a, b = (a, b) if a.factor > 0 else (b, a)
            operation = "add" if a.factor * b.factor > 0 else "subtract"
            return self.emit(a.factor, operation, a.name, b.name)
        if same_size(b.factor, 1) or (not same_size(a.factor, 1) and abs(b.factor) > abs(a.factor)):
            a, b = b, a
        operands = f"vector_constant({literal(abs(b.factor / a.factor))})", b.name, a.name
        if a.factor * b.factor > 0:
            return self.emit(a.factor, "multiply_add", *operands)
        operation = "subtract_product" if a.factor > 0 else "multiply_subtract"
        return self.emit(abs(a.factor), operation, *operands)

    def combine(self, a: Complex, b: Complex, weight: Decimal | int = 1) -> Complex:
        return self.add(a[0], b[0].times(weight)), self.add(a[1], b[1].times(weight))

    def rotate(self, z: Complex, k: int, n: int) -> Complex:
        cosine, sine = cosine_and_sine(k, n)
        return self.combine((z[0].times(cosine), z[1].times(cosine)), (z[1], z[0].times(-1)), sine)

    def transform(self, inputs: Sequence[Input]) -> Outputs:
        n = len(inputs)
        factors = [factor for factor in range(2, n) if n % factor == 0]
        if not factors:
            return self.prime(inputs)
        coprime = [factor for factor in factors if math.gcd(factor, n // factor) == 1]
        squarest = max(factor for factor in factors if factor * factor <= n)
        # An odd butterfly needs all its inputs at once, so it spills least as the outer one.
        odd = [factor for factor in coprime if factor % 2]
        return self.composite(inputs, odd[-1] if odd else squarest)

    def composite(self, inputs: Sequence[Input], outer: int) -> Outputs:
        n = len(inputs)
        inner = n // outer
        coprime = math.gcd(inner, outer) == 1
        shift = inner if coprime else 1
        parts = [
            dict(self.transform([inputs[(j * shift + i * outer) % n] for i in range(inner)]))
            for j in range(outer)
        ]
        for k in range(inner):
            turn = 0 if coprime else k
            column = [partial(self.rotate, part[k], j * turn, n) for j, part in enumerate(parts)]
            bins = range(k, n, inner)
            for q, z in self.transform(column):
                yield next(b for b in bins if b % outer == q) if coprime else bins[q], z

    def prime(self, inputs: Sequence[Input]) -> Outputs:
        n, first = len(inputs), inputs[0]()
        if n == 2:
            second = inputs[1]()
            yield 0, self.combine(first, second)
            yield 1, self.combine(first, second, -1)
            return
        sums, differences, total = [], [], first
        for j in range(1, n // 2 + 1):
            a, b = inputs[j](), inputs[n - j]()
            sums.append(self.combine(a, b))
            differences.append(self.combine(a, b, -1))
            total = self.combine(total, sums[-1])
        yield 0, total
        for k in range(1, n // 2 + 1):
            even, odd = first, (first[0].times(0), first[1].times(0))
            for j, (plus, minus) in enumerate(zip(sums, differences, strict=True), 1):
                cosine, sine = cosine_and_sine(j * k, n)
                even = self.combine(even, plus, cosine)
                odd = self.combine(odd, (minus[1], minus[0].times(-1)), sine)
            yield k, self.combine(even, odd)
            yield n - k, self.combine(even, odd, -1)


class RealButterfly(Butterfly):
    """The same for real inputs. Each bin is made once, as itself or its image."""

    def __init__(self, radix: int) -> None:
        self.wanted = set(range(radix // 2 + 1))
        super().__init__(radix)
        live: list[str] = []
        for line in reversed(self.lines):
            name = line.split()[1] if line.startswith("vector ") else None
            if name is None or any(re.search(rf"\b{name}\b", user) for user in live):
                live.insert(0, line)
        self.lines = live
        self.operations = sum(line.startswith("vector t") for line in live)

    def fetch(self, j: int) -> Complex:
        self.lines.append(f"vector x{j} = fetch_real(access, {j});")
        return Term(Decimal(1), f"x{j}"), Term(Decimal(0), "")

    def settled(self, term: Term) -> str:
        if same_size(term.factor, 0):
            return "vector_zero()"
        if abs(term.factor - 1) < NEGLIGIBLE:
            return term.name
        factor = f"vector_constant({literal(term.factor)})"
        return self.emit(Decimal(1), "multiply", factor, term.name).name

    def deliver(self, k: int, z: Complex) -> None:
        if 2 * k > self.radix:
            k, z = self.radix - k, (z[0], z[1].times(-1))
        if k == 0:
            self.lines.append(f"deliver_real(access, variant, {self.settled(z[0])});")
        elif k in self.wanted:
            parts = ", ".join(map(self.settled, z))
            self.lines.append(f"deliver_pair(access, variant, {k}, (value){{{parts}}});")
        self.wanted.discard(k)


def function(signature: str, butterfly: Butterfly) -> list[str]:
    return [f"INLINE void {signature} {{", *(f"    {line}" for line in butterfly.lines), "}"]


def listing(name: str, items: Iterable[object]) -> str:
    return f"#define FOR_EACH_{name}(X) " + " ".join(f"X({str(i).strip('()')})" for i in items)


def butterflies() -> str:
    lines, operations = [], {}
    for radix in BUTTERFLIES:
        butterfly = Butterfly(radix)
        operations[radix] = butterfly.operations
        signature = f"butterfly_{radix}(const struct access *access, enum variant variant)"
        lines += function(signature, butterfly)
        lines.append(f"#define OPERATIONS_{radix} {butterfly.operations}")
    lines.append(listing("RADIX", RADICES[1:]))
    for lanes in 1, 2, 4, 8, 16:
        lines += [f"#if LANES == {lanes}", listing("FIRST_RADIX", first_radices(lanes))]
        lines += ["#if PRECISION == 32", listing("SHORT_ROW", short_rows(lanes, 32, operations))]
        lines += ["#else", listing("SHORT_ROW", short_rows(lanes, 64, operations))]
        lines += ["#endif", "#endif"]
    return "\n".join([*lines, ""])


def real_butterflies() -> str:
    lines = []
    for radix in RADICES[1:]:
        butterfly = RealButterfly(radix)
        signature = f"real_butterfly_{radix}(const struct real_access *access, int variant)"
        lines += function(signature, butterfly)
        lines.append(f"#define REAL_OPERATIONS_{radix} {butterfly.operations}")
    lines += [listing("REAL_RADIX", RADICES[2::2]), listing("REAL_ROW", RADICES[1:])]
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
        "butterflies.h": butterflies(),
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
    sources = Path(__file__).resolve().parent.parent
    for module in list(sys.modules.values()):
        file = getattr(module, "__file__", None)
        if file and Path(file).resolve().is_relative_to(sources):
            print(file)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
