"""The pictures that `georges evaluate` draws."""

from pathlib import Path

from matplotlib.figure import Figure

from georges_plugin.model.arrays import Pixels
from georges_plugin.research.evaluation.triples import Trial
from georges_plugin.storage.atomic import staged


def draw_box_plots(trials: list[Trial], path: Path) -> None:
    figure = Figure(figsize=(6.5 * len(trials), 4.5), layout="constrained")
    panels = figure.subplots(1, len(trials), sharex=True, squeeze=False)[0]
    for axes, trial in zip(panels, trials, strict=True):
        labels = [f"{name} ({time:.2f} ms)" for name, time in trial.milliseconds.items()]
        axes.boxplot(list(trial.distances.values()), orientation="horizontal", tick_labels=labels)
        axes.invert_yaxis()
        axes.set_xscale("symlog", linthresh=1)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.set_xlim(0, 100)
        axes.grid(axis="x", alpha=0.3)
        axes.set_title(f"{trial.cases:,} cases")
        axes.set_xlabel("Distance to the ideally cleaned page (%)")
    _save(figure, path)


def draw_side_by_side(versions: dict[str, Pixels], path: Path) -> None:
    height, width = next(iter(versions.values())).shape[:2]
    shape = min(max(height / width, 0.3), 3)
    figure = Figure(figsize=(5 * len(versions), 5 * shape + 0.4), layout="constrained")
    for axes, (title, pixels) in zip(
        figure.subplots(1, len(versions)), versions.items(), strict=True
    ):
        axes.imshow(pixels, cmap="gray", vmin=0, vmax=255)
        axes.set(title=title, xticks=[], yticks=[])
    _save(figure, path)


def _save(figure: Figure, path: Path) -> None:
    with staged(path) as draft:
        figure.savefig(draft, format="png", dpi=110)
