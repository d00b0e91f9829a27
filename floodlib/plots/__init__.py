"""Figures in one style. Each function returns the matplotlib figure that it drew."""

from .river import frequency_curve, l_moment_diagram, peaks_plot, threshold_plots
from .scores import curves, heat_maps, verdicts
from .style import line_style, log_axes, panels

__all__ = [
    "curves", "frequency_curve", "heat_maps", "l_moment_diagram", "line_style", "log_axes",
    "panels", "peaks_plot", "threshold_plots", "verdicts",
]  # fmt: skip
