"""Figures in one style. Each plot returns the matplotlib figure that it drew."""

from .censored import record_in_time
from .fits import frequency_curve, l_moment_diagram, quantile_plot
from .record import annual_series, peaks_plot, threshold_plots
from .scores import curves, heat_maps
from .style import line_style, log_axes, panels

__all__ = [
    "annual_series", "curves", "frequency_curve", "heat_maps", "l_moment_diagram", "line_style",
    "log_axes", "panels", "peaks_plot", "quantile_plot", "record_in_time", "threshold_plots",
]  # fmt: skip
