"""The measured ratio against m and Δ, each with its half of the paper's bound, and against μ."""

import numpy as np
from matplotlib.axes import Axes

from teamgroup_verify.campaign.tally import Sizes
from teamgroup_verify.reports.drawing import canvas, rendered

_SHADES = {1: "#2e7d32", 2: "#2456a6", 4: "#7b1fa2"}  # by Δ; more lines would crowd the plot


def bound_plot(sizes: Sizes, form: str) -> bytes:
    people, deltas, ratios = map(np.array, zip(*sorted(sizes.points), strict=True))
    by_delta, by_root = sizes.mu / deltas, sizes.mu / (2 * np.sqrt(people))
    bottom = min(by_delta.min(), by_root.min(), ratios[ratios > 0].min(initial=1)) / 1.5
    ratios = np.maximum(ratios, bottom)  # a ratio of 0 is drawn on the axis
    halves = (
        ("people, m", people, "μ/(2√m)", (2, 0.5), "#b35c00"),
        ("largest minimal team, Δ", deltas, "μ/Δ", (1, 1), "#2456a6"),
    )
    count = 2 + any(delta in _SHADES and 0 < mu < 1 for delta, mu in sizes.by_mu)
    with canvas(4.4 * count, 3.8) as figure:
        panels = figure.subplots(1, count)
        if count > 2:
            _against_mu(panels[2], sizes)
        for axes, (title, along, name, (factor, power), colour) in zip(
            panels, halves, strict=False
        ):
            span = np.array([1, max(4, along.max()) * 1.3])
            half = sizes.mu / (factor * span**power)
            axes.fill_between(span, bottom, half, color="#fbe9e7", linewidth=0)
            axes.plot(span, half, color=colour, label=f"bound {name}")
            for chosen, (_, _, larger, _, shade) in zip(
                (by_root > by_delta, by_root <= by_delta), halves, strict=True
            ):
                label = f"instances where {larger} is the larger half"
                dots = along[chosen], ratios[chosen]
                axes.scatter(*dots, 14, shade, alpha=0.6, linewidths=0, label=label, clip_on=False)
            axes.set(xscale="log", yscale="log", xlabel=title, xlim=span, ylim=(bottom, 1.1))
            axes.xaxis.set_major_formatter("{x:,.0f}")
            axes.xaxis.set_minor_formatter("")
            axes.yaxis.set_major_formatter("{x:g}")
            axes.yaxis.set_minor_formatter("")
            axes.legend(loc="lower left", frameon=False)
        panels[0].set_ylabel(f"{sizes.subject} / OPT, with μ = {sizes.mu:.3g}")
        return rendered(figure, form)


def _against_mu(axes: Axes, sizes: Sizes) -> None:
    points = [(*key, ratio) for key, ratio in sorted(sizes.by_mu.items()) if key[1] and ratio]
    span = np.array([min(mu for _, mu, _ in points) / 1.3, 1.05])
    for delta, shade in _SHADES.items():
        if dots := [(mu, ratio) for size, mu, ratio in points if size == delta]:
            axes.plot(
                span,
                span / delta,
                color=shade,
                linewidth=1,
                label=f"μ/Δ, and runs with Δ = {delta}",
            )
            mus, ratios = zip(*dots, strict=True)
            axes.scatter(mus, ratios, 14, shade, linewidths=0, clip_on=False)
    axes.set(xscale="log", yscale="log", xlim=span, ylim=(None, 1.1))
    axes.set(xlabel="the oracle's μ", ylabel="lowest ratio of a legal run")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter("")
    axes.legend(loc="lower right", frameon=False)
