"""Plots of the measured ratio against the paper's bound, which is max{μ/Δ, μ/(2√m)}."""

import numpy as np
from matplotlib.axes import Axes

from teamgroup_verify.campaign.tally import Sizes
from teamgroup_verify.reports.drawing import BLUE, PALE_RED, canvas, label, rendered

_COLOURS = {1: "#2e7d32", 2: BLUE, 4: "#7b1fa2"}  # by Δ; more lines would crowd the plot


def bound_plot(sizes: Sizes, form: str) -> bytes:
    """Plot the ratio against m, against Δ and, if it varies, against μ. Returns the file."""
    people, deltas, ratios = map(np.array, zip(*sorted(sizes.points), strict=True))
    by_delta, by_root = sizes.mu / deltas, sizes.mu / (2 * np.sqrt(people))
    bottom = min(by_delta.min(), by_root.min(), ratios[ratios > 0].min(initial=1)) / 1.5
    ratios = np.maximum(ratios, bottom)  # a ratio of 0 is drawn on the axis
    # For each term of the bound: its name, its colour, and the instances where it is the larger.
    terms = (("μ/(2√m)", "#b35c00", by_root > by_delta), ("μ/Δ", BLUE, by_root <= by_delta))
    x_axes = (("people, m", people), ("largest minimal team, Δ", deltas))
    count = 2 + any(delta in _COLOURS and 0 < mu < 1 for delta, mu in sizes.by_mu)
    with canvas(4.4 * count, 3.8) as figure:
        panels = figure.subplots(1, count)
        for axes, (title, xs), (term, colour, _) in zip(panels[:2], x_axes, terms, strict=True):
            span = np.array([1, max(4, xs.max()) * 1.3])
            bound = sizes.mu / (span if xs is deltas else 2 * np.sqrt(span))
            axes.fill_between(span, bottom, bound, color=PALE_RED, linewidth=0)
            axes.plot(span, bound, color=colour, label=f"bound {term}")
            for larger, shade, chosen in terms:
                name = f"instances where {larger} is the larger term"
                dots = xs[chosen], ratios[chosen]
                axes.scatter(*dots, 14, shade, alpha=0.6, linewidths=0, label=name, clip_on=False)
            _use_log_scales(axes, "{x:,.0f}")
            axes.set(xlabel=title, xlim=span, ylim=(bottom, 1.1))
            axes.legend(loc="lower left")
        panels[0].set_ylabel(f"{label(sizes.subject, 30)} / OPT, with μ = {sizes.mu:.3g}")
        if count > 2:
            _against_mu(panels[2], sizes)
        return rendered(figure, form)


def _against_mu(axes: Axes, sizes: Sizes) -> None:
    points = [(*key, ratio) for key, ratio in sorted(sizes.by_mu.items()) if key[1] and ratio]
    span = np.array([min(mu for _, mu, _ in points) / 1.3, 1.05])
    for delta, colour in _COLOURS.items():
        if dots := [(mu, ratio) for size, mu, ratio in points if size == delta]:
            name = f"μ/Δ, and runs with Δ = {delta}"
            axes.plot(span, span / delta, color=colour, linewidth=1, label=name)
            mus, ratios = zip(*dots, strict=True)
            axes.scatter(mus, ratios, 14, colour, linewidths=0, clip_on=False)
    _use_log_scales(axes, "{x:g}")
    axes.set(xlim=span, ylim=(None, 1.1))
    axes.set(xlabel="the oracle's μ", ylabel="lowest ratio of a legal run")
    axes.legend(loc="lower right")


def _use_log_scales(axes: Axes, x_format: str) -> None:
    axes.loglog()
    for axis, form in ((axes.xaxis, x_format), (axes.yaxis, "{x:g}")):
        axis.set_major_formatter(form)
        axis.set_minor_formatter("")
