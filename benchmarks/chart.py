"""Draws docs/gains.png from the tables of docs/performance.md: `make bench-chart`."""

from __future__ import annotations

from common import ROOT
from matplotlib.figure import Figure

PAGE = ROOT / "docs" / "performance.md"


def column(section: str, heading: str) -> dict[str, float]:
    """Of the first table in that section, by its first column. Rows of means are left out."""
    text = PAGE.read_text().partition(f"## {section}\n")[2]
    table = text[text.index("\n|") + 1 :].partition("\n\n")[0]
    header, _, *rows = (
        [cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()
    )
    place = header.index(heading)
    return {
        row[0].replace("`", ""): float(row[place]) for row in rows if not row[0].startswith("*")
    }


def main() -> None:
    panels = {
        "Calls of scipy.signal": column("scipy.signal", "Speed-up"),
        "Whole programs, from start to exit": column("Whole programs", "`enable`"),
    }
    figure = Figure(figsize=(10, 8), layout="constrained")
    rows = figure.subplots(2, 1, height_ratios=list(map(len, panels.values())), sharex=True)
    for axes, (title, gains) in zip(rows, panels.items(), strict=True):
        bars = axes.barh(
            list(gains), [gain - 1 for gain in gains.values()], left=1, color="#d55e00"
        )
        axes.bar_label(bars, [f"{gain:.3g}" for gain in gains.values()], padding=3, fontsize=8)
        axes.set(title=title, xscale="log", xlim=(0.55, 200), ylim=(len(gains) - 0.4, -0.6))
        axes.axvline(1, color="black", linewidth=0.8)
        axes.tick_params(axis="y", labelsize=8)
        axes.spines[["top", "right"]].set_visible(False)
    ticks = [1, 2, 5, 10, 20, 50, 100]
    rows[-1].set_xticks(ticks, list(map(str, ticks)))
    rows[-1].set_xlabel("speed-up with sangi, on one thread of an AMD Zen 5")
    figure.savefig(ROOT / "docs" / "gains.png", dpi=110)


if __name__ == "__main__":
    main()
