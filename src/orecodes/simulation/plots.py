"""Error rates on a logarithmic scale, with their intervals."""

import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from orecodes.atomic import is_replaceable, replacing
from orecodes.extras import require
from orecodes.validation import check_choice


class Point(NamedTuple):
    x: float
    rate: float
    interval: tuple[float, float]


def check_plot_path(path: str | os.PathLike[str]) -> str:
    """The picture's format. Called before a long run, so that the run is not wasted."""
    require("matplotlib", "plot")
    suffix = Path(path).suffix.lower()
    check_choice("the plot's file ending", suffix, (".png", ".svg", ".pdf"))
    if not Path(path).parent.is_dir() or Path(path).is_dir():
        raise ValueError(f"{path}: the plot must be a file in a folder that exists")
    if is_replaceable(path) and not os.access(Path(os.path.realpath(path)).parent, os.W_OK):
        raise ValueError(f"{path}: the plot must be in a folder that can be written to")
    return suffix[1:]


def plot_rates(
    path: str | os.PathLike[str],
    curves: Mapping[str, Sequence[Point]],
    title: str,
    x_label: str,
) -> None:
    """A rate of zero has no place on the scale, so a triangle marks its upper bound."""
    file_format = check_plot_path(path)
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    figure = Figure(figsize=(7, 4.6), layout="constrained")
    axes = figure.subplots()
    xs = [point.x for points in curves.values() for point in points]
    for index, (name, points) in enumerate(curves.items()):
        seen, colour = sorted(point for point in points if point.rate), f"C{index}"
        below = [point.rate - point.interval[0] for point in seen]
        above = [point.interval[1] - point.rate for point in seen]
        axes.errorbar(
            [point.x for point in seen],
            [point.rate for point in seen],
            yerr=[below, above],
            label=name,
            color=colour,
            marker="osD^"[index % 4],
            markersize=max(8 - 2 * index, 3),
            linestyle=("-", "--", ":", "-.")[index % 4],
            capsize=3,
        )
        unseen = [point for point in points if not point.rate]
        axes.plot(
            [p.x for p in unseen],
            [p.interval[1] for p in unseen],
            "v",
            color=colour,
            mfc="none",
            ms=max(12 - 3 * index, 4),
        )
    if any(not point.rate for points in curves.values() for point in points):
        axes.plot([], [], "v", color="grey", mfc="none", label="none seen: upper bound")
    axes.set_yscale("log")
    if all(isinstance(x, int) for x in xs):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    elif min(xs) > 0 and max(xs) >= 10 * min(xs):
        axes.set_xscale("log")
    # A title holds a user's file name, which must not be read as a formula.
    axes.set_title(title, parse_math=False)
    axes.set_xlabel(x_label, parse_math=False)
    axes.set_ylabel("rate, with its 95% interval")
    axes.grid(alpha=0.3)
    for text in axes.legend().get_texts():
        text.set_parse_math(False)
    with replacing(path) as stream, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(stream, format=file_format, dpi=130)
