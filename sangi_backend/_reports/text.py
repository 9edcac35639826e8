"""The text of a report. `run` loads this without the package, so it imports none of it."""

from collections.abc import Iterator
from operator import attrgetter
from typing import Any, NamedTuple

Table = list[list[str]]  # its first row has the headings

_MOST_ROWS = 40
_FIGURES = "calls", "ms", "ms without", "speed-up", "difference"
_UNSEEN = "only scipy.fft was served; without --no-patch, NumPy and the rest of SciPy are too"


class _Row(NamedTuple):
    calls: int
    seconds: float
    waste: float  # the seconds that counting and comparing took
    theirs: float  # the seconds of the library's own code
    differing: float  # calls, by more than rounding
    worst: float
    isa: str = ""
    library: str = ""
    function: str = ""
    caller: str = ""
    shape: str = ""
    dtype: str = ""
    reason: str = ""  # why the calls were declined, if they were


def _total(rows: list[Any]) -> _Row:
    """It has the words of the first row."""
    *columns, worst = ([row[i] for row in rows] for i in range(6))
    return _Row._make([*map(sum, columns), max(worst, default=0), *(rows or [[""] * 13])[0][6:]])


def _grouped(rows: list[_Row], *fields: str) -> list[_Row]:
    """A total for each value of those fields, the slowest first."""
    groups: dict[Any, list[_Row]] = {}
    for row in rows:
        groups.setdefault(attrgetter(*fields)(row), []).append(row)
    return sorted(map(_total, groups.values()), key=lambda total: -total.seconds)


def _table(rows: list[_Row], figures: int, *fields: str) -> Iterator[Table | str]:
    """The library, if it is among the fields, comes after the figures."""
    names, more = (
        [name for name in fields if name != "library"],
        ["library"] * ("library" in fields),
    )
    table, groups = [[*names, *_FIGURES[:figures], *more]], _grouped(rows, *fields)
    for row in groups[:_MOST_ROWS]:
        times = f"{1e3 * row.seconds:.3f} {1e3 * row.theirs:.3f} {row.theirs / row.seconds:.1f}"
        numbers = f"{row.calls} {times} {row.worst:.1e}".split()[:figures]
        table.append(
            [*(getattr(row, name) for name in names), *numbers, *[row.library] * len(more)]
        )
    yield table
    if len(groups) > _MOST_ROWS:
        yield f"and {len(groups) - _MOST_ROWS} more rows that took less time"


def _verdict(processes: list[list[_Row]], wall: float) -> str:
    """Children are taken to run side by side, so the busiest one stands for all. Threads can make
    the sums longer than the whole program, and they are then scaled down."""
    own, *children = map(_total, processes)
    path = _total([own, *sorted(children, key=lambda child: child.seconds + child.waste)[-1:]])
    scale = wall / max(wall, path.seconds + path.waste)
    served = wall - scale * path.waste
    plain = served + scale * (path.theirs - path.seconds)
    count = _total([own, *children]).differing
    results = f"{count:.0f} of the results DIFFERED" if count else "no result differed"
    times = f"about {served:.3f} s with sangi and {plain:.3f} s without"
    return f"{times}; {results} by more than rounding"


def _parts(
    processes: list[list[_Row]], wall: float, patches: bool, compares: bool
) -> Iterator[Table | str]:
    own, *children = ([row for row in rows if not row.reason] for rows in processes)
    children = [child for child in children if child]
    served = [row for rows in (own, *children) for row in rows]
    declined = [row for rows in processes for row in rows if row.reason]
    isa, total = "".join(f" ({row.isa})" for row in (served + declined)[:1]), _total(served)
    if compares:
        yield _verdict(processes, wall)
    refused, share = _total(declined).calls, _total(own).seconds / wall
    yield f"sangi{isa} served {total.calls} calls in {total.seconds:.3f} s and declined {refused}"
    yield f"the program ran for {wall:.3f} s, and spent {share:.1%} of that in sangi"
    if children:
        calls, seconds, *_ = _total(served[len(own) :])
        yield (
            f"{len(children)} child process{'es' * (len(children) > 1)} made {calls} of the calls, "
            f"in {seconds:.3f} s together, or another {seconds / wall:.1%}"
        )
    if served:
        yield from _table(served, 5, "function", "library") if compares else ()
        yield from _table(served, 2, "caller")
        yield from _table(served, 2, "function", "shape", "dtype", *["library"] * patches)
    for row in _grouped(declined, "library", "function", "reason"):
        name = f"{row.library}." * patches + row.function
        yield f"declined {name} {row.calls} times: {row.reason}"
    if not patches:
        yield _UNSEEN


def _as_text(table: Table) -> str:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    justifiers = [str.rjust if heading in _FIGURES else str.ljust for heading in table[0]]
    cells = (zip(justifiers, row, widths, strict=True) for row in table)
    return "".join(
        "\n" + "  ".join(fit(cell, width) for fit, cell, width in row).rstrip() for row in cells
    )


class Report:
    """What sangi served and declined."""

    def __init__(self) -> None:
        self._parts: list[Table | str] = ["sangi's report is ready when its block has ended"]

    def write(
        self, processes: list[list[Any]], wall: float, patches: bool, compares: bool
    ) -> "Report":
        """`processes` are from `tally.collect`, and `wall` is the program's time in seconds."""
        rows = [[_Row(int(row[0]), *row[1:13]) for row in process] for process in processes]
        self._parts = list(_parts(rows, wall, patches, compares))
        return self

    def __repr__(self) -> str:
        return "\n".join(part if isinstance(part, str) else _as_text(part) for part in self._parts)

    def _repr_html_(self) -> str:
        from html import escape

        def tagged(tag: str, texts: Any) -> str:
            return "".join(f"<{tag}>{text}</{tag}>" for text in texts)

        def as_html(table: Table) -> str:
            rows = (tagged("td" if i else "th", map(escape, row)) for i, row in enumerate(table))
            return f"<table>{tagged('tr', rows)}</table>"

        return tagged("div", (escape(x) if isinstance(x, str) else as_html(x) for x in self._parts))
