"""The straight-line C of a butterfly: on split complex, interleaved complex and real numbers.

A real quantity is kept as a constant times a C variable. The constant is applied only when the
quantity is added to another, where it rides on a fused multiply-add, so a butterfly has no bare
multiplication (Linzer and Feig, 1993). Coprime factors combine by Good-Thomas, without twiddles.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal, getcontext
from functools import cache, partial
from typing import NamedTuple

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
        self.lines.append(
            f"deliver(access, variant, {k}, (split_complex){{{z[0].name}, {z[1].name}}});"
        )

    def fetch(self, j: int) -> Complex:
        self.lines.append(f"split_complex x{j} = fetch(access, variant, {j});")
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
            self.lines.append(f"deliver_complex(access, variant, {k}, (split_complex){{{parts}}});")
        self.wanted.discard(k)


class InterleavedButterfly(Butterfly):
    """The same for interleaved numbers, where one variable holds both parts.

    A number that has been multiplied by i has the variable's parts in the other order. That costs
    a swap only when it meets one that has not.
    """

    def __init__(self, radix: int) -> None:
        self.swapped: set[str] = set()
        self.products = 0
        super().__init__(radix)

    def fetch(self, j: int) -> Complex:
        self.lines.append(f"interleaved x{j} = fetch_interleaved(access, variant, {j});")
        return Term(Decimal(1), f"x{j}.re"), Term(Decimal(1), f"x{j}.im")

    def deliver(self, k: int, z: Complex) -> None:
        assert all(abs(part.factor - 1) < NEGLIGIBLE for part in z) and z[0].name.endswith(".re")
        self.lines.append(f"deliver_interleaved(access, variant, {k}, {z[0].name[:-3]});")

    @staticmethod
    def fitness(z: Complex) -> tuple[Decimal, bool]:
        """To lend a sum its factor and its order of parts. A small factor would leave the variable
        large, and nearer to overflow. The usual order saves a swap later."""
        return round(abs(z[0].factor), 50), z[0].name.endswith(".re")

    def combine(self, a: Complex, b: Complex, weight: Decimal | int = 1) -> Complex:
        b = b[0].times(weight), b[1].times(weight)
        if not same_size(a[0].factor, 1) and self.fitness(b) > self.fitness(a):
            a, b = b, a
        if same_size(b[0].factor, 0):
            return a
        (base, _, part), (other, _, other_part) = (z[0].name.partition(".") for z in (a, b))
        ratio = b[part == "im"].factor / a[part == "im"].factor  # for the variable's real part
        size = "vector_broadcast(1)"
        if not same_size(ratio, 1):
            size = f"vector_constant({literal(abs(ratio))})"
        operation = "multiply_add" if ratio > 0 else "subtract_product"
        if part != other_part:
            self.swapped.add(other)
            operands = f"interleaved_alternate({size}), interleaved_swap({other}), {base}"
            if same_size(ratio, 1) and ratio < 0:
                operation, operands = "subtract_add", f"{base}, interleaved_swap({other})"
        elif same_size(ratio, 1):
            operation, operands = "add" if ratio > 0 else "subtract", f"{base}, {other}"
        else:
            operands = f"interleaved_repeat({size}), {other}, {base}"
        self.operations += 1
        self.products += "vector_" in operands
        name = f"t{self.operations}"
        self.lines.append(f"interleaved {name} = interleaved_{operation}({operands});")
        return Term(a[0].factor, name + a[0].name[-3:]), Term(a[1].factor, name + a[1].name[-3:])
