"""The figure of the slack: a row for each family, a panel for each oracle, and colour for size."""

from collections.abc import Collection, Mapping
from math import log
from pathlib import Path

from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm
from matplotlib.ticker import LogLocator

from teamgroup_verify.reports.drawing import PALE_RED, RED, canvas, label, saved_png

_SECTIONS = {"ordinary": "Ordinary", "constructed": "Constructed", "tight": "Built to be tight"}
_MOST_FAMILIES = 30  # in a section; the others share a row
_ROW_INCHES, _PANEL_INCHES = 0.2, 2.9


def plot_slack(
    claim: str,
    by_oracle: Mapping[str, Mapping[tuple[str, str], Collection[tuple[int, float]]]],
    path: Path,
) -> str:
    """Save the figure, and return it as a data URI.

    ``by_oracle`` has the people and the slack of each instance, by how it was built and its family.
    """
    oracles, keys = sorted(by_oracle), sorted({key for own in by_oracle.values() for key in own})
    sections = {
        built: names
        for built in _SECTIONS
        if (names := [name for own, name in keys if own == built])
    }
    heights = [min(len(names), _MOST_FAMILIES + 1) + 0.6 for names in sections.values()]
    dots = [dot for own in by_oracle.values() for some in own.values() for dot in some]
    sizes = LogNorm(min(m for m, _ in dots), max(m for m, _ in dots) * 1.001)
    least = min([0.8, *(slack / 1.2 for _, slack in dots if slack)])
    most = max(2.0, *(slack * 1.2 for _, slack in dots))
    width = 2.6 + _PANEL_INCHES * len(oracles)
    height = 1 + 0.35 * len(sections) + _ROW_INCHES * sum(heights)
    with canvas(width, max(2.2, height)) as figure:
        grid = figure.subplots(
            len(sections),
            len(oracles),
            sharex=True,
            sharey="row",
            squeeze=False,
            height_ratios=heights,
        )
        for panels, (built, names) in zip(grid, sections.items(), strict=True):
            for axes, oracle in zip(panels, oracles, strict=True):
                own = sorted(
                    # Within a row, larger instances sit lower, so that they hide no smaller ones.
                    (m, max(slack, least), min(row, _MOST_FAMILIES) + 0.6 * (float(sizes(m)) - 0.5))
                    for row, name in enumerate(names)
                    for m, slack in by_oracle[oracle].get((built, name), ())
                )
                axes.axvspan(least, 1, color=PALE_RED, linewidth=0)
                axes.axvline(1, color=RED, linewidth=0.8)
                if own:
                    people, slacks, rows = zip(*own, strict=True)
                    axes.scatter(slacks, rows, 11, people, norm=sizes, linewidths=0, zorder=3)
                axes.grid(color="0.92")
            texts = [label(name, 26) for name in names[:_MOST_FAMILIES]]
            texts += ["others"] * (len(names) > _MOST_FAMILIES)
            panels[0].set_yticks(range(len(texts)), texts)
            panels[0].set(ylim=(len(texts) - 0.2, -0.8))
            panels[0].set_title(_SECTIONS[built], loc="left", fontsize=9, fontweight="bold")
        for top, bottom, oracle in zip(grid[0], grid[-1], oracles, strict=True):
            top.set_title(f"{oracle} oracle", loc="right", fontsize=9)
            bottom.set(xscale="log", xlim=(least, most), xlabel="slack: ratio / bound")
            bottom.xaxis.set_major_locator(
                LogLocator(subs=(1, 2, 5) if log(most / least) < 5 else (1,))
            )
            bottom.xaxis.set_major_formatter("{x:g}")
            bottom.minorticks_off()
        bar = figure.colorbar(
            ScalarMappable(sizes), ax=grid, label="people", aspect=10 + 3 * height
        )
        bar.ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        bar.ax.yaxis.set_major_formatter("{x:g}")
        bar.ax.yaxis.set_minor_formatter("")
        figure.suptitle(f"The slack in the bound of {label(claim, 40)}")
        return saved_png(figure, path)
