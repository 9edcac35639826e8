"""The text that `run --report` prints. It is loaded without the package, and imports none of it."""

from collections.abc import Iterator
from operator import attrgetter
from typing import Any, NamedTuple

_MOST_ROWS = 40
_UNSEEN = "calls of numpy.fft and scipy.fftpack were not seen; --patch serves them too"


class _Row(NamedTuple):
    calls: int
    seconds: float
    isa: str = ""
    library: str = ""
    function: str = ""
    caller: str = ""
    shape: str = ""
    dtype: str = ""
    reason: str = ""  # why the calls were declined, if they were


def _total(rows: list[_Row]) -> tuple[int, float]:
    return sum(row.calls for row in rows), sum(row.seconds for row in rows)


def _grouped(rows: list[_Row], *fields: str) -> list[tuple[Any, int, float]]:
    """The calls and seconds for each value of those fields, the slowest first."""
    groups: dict[Any, list[_Row]] = {}
    for row in rows:
        groups.setdefault(attrgetter(*fields)(row), []).append(row)
    totals = [(name, *_total(group)) for name, group in groups.items()]
    return sorted(totals, key=lambda total: -total[2])


def _shares(own: list[_Row], children: list[list[_Row]], wall: float) -> Iterator[str]:
    seconds = _total(own)[1]
    yield f"the program ran for {wall:.3f} s, and spent {seconds / wall:.1%} of that in sangi"
    if children:
        calls, seconds = _total([row for rows in children for row in rows])
        count = f"{len(children)} child process{'es' * (len(children) > 1)}"
        yield (
            f"{count} made {calls} of the calls, in {seconds:.3f} s together, "
            f"or another {seconds / wall:.1%}"
        )


def _tables(rows: list[_Row], names_libraries: bool) -> Iterator[str]:
    figures = f"{'calls':>9}{'ms':>12}"
    yield f"\n{'called from':44}{figures}"
    for caller, calls, seconds in _grouped(rows, "caller"):
        yield f"{caller:44}{calls:9}{1e3 * seconds:12.3f}"
    groups = _grouped(rows, "function", "shape", "dtype", "library")
    width = max(9, *(len(row.function) for row in rows))
    heading = f"{'function':{width}} {'shape':22}{'dtype':12}{figures}"
    yield f"\n{heading}" + "  library" * names_libraries
    for (function, shape, dtype, library), calls, seconds in groups[:_MOST_ROWS]:
        line = f"{function:{width}} {shape:21} {dtype:12}{calls:9}{1e3 * seconds:12.3f}"
        yield line + f"  {library}" * names_libraries
    if len(groups) > _MOST_ROWS:
        yield f"and {len(groups) - _MOST_ROWS} more rows that took less time"


def report(processes: list[list[tuple[list[str], int, float]]], wall: float, patches: bool) -> str:
    """`processes` are from `tally.collect`, and `wall` is the program's time in seconds."""
    rows = [[_Row(calls, seconds, *words[:7]) for words, calls, seconds in p] for p in processes]
    own, *children = ([row for row in process if not row.reason] for process in rows)
    served = own + [row for child in children for row in child]
    declined = [row for process in rows for row in process if row.reason]
    isa = "".join(f" ({row.isa})" for row in (served + declined)[:1])
    calls, seconds = _total(served)
    lines = [
        f"sangi{isa} served {calls} calls in {seconds:.3f} s and declined {_total(declined)[0]}",
        *_shares(own, [child for child in children if child], wall),
        *(_tables(served, patches) if served else ()),
    ]
    for (library, function, reason), calls, _ in _grouped(
        declined, "library", "function", "reason"
    ):
        lines.append(f"declined {f'{library}.' * patches}{function} {calls} times: {reason}")
    return "\n".join(lines if patches else [*lines, _UNSEEN])
