"""Sliders that redraw a figure."""

import base64
import inspect
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import ipywidgets
from matplotlib.figure import Figure

from ..errors import FitError, FloodWarning, InputError
from .pictures import fingerprint, png


class Explorer:
    """One slider for each argument of `draw`, starting at that argument's default.

    It is displayed both as widgets and as the first picture, for readers without a kernel.
    """

    def __init__(self, draw: Callable[..., Figure], choices: Mapping[str, Sequence[Any]]) -> None:
        self.draw = draw
        defaults = inspect.signature(draw).parameters
        self.sliders = {
            name: ipywidgets.SelectionSlider(
                options=list(values),
                value=defaults[name].default if defaults[name].default in values else values[0],
                description=name.replace("_", " "),
                continuous_update=False,
                style={"description_width": "9em"},
                layout={"width": "32em", "max_width": "100%"},
            )
            for name, values in choices.items()
        }
        self.message = ipywidgets.Label()
        self.image = ipywidgets.Image(
            format="png", layout={"max_width": "100%", "align_self": "flex-start"}
        )
        self._box = ipywidgets.VBox([*self.sliders.values(), self.message, self.image])
        self._fingerprint = ""
        self._redraw()
        for slider in self.sliders.values():
            slider.observe(self._redraw, names="value")

    def _redraw(self, change: Any = None) -> None:
        self.message.value = "Simulating…"
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", FloodWarning)
                figure = self.draw(**{name: slider.value for name, slider in self.sliders.items()})
        except (InputError, FitError) as error:
            self.message.value = f"Not redrawn. {error}"
            return
        except Exception as error:  # JupyterLab would otherwise show it only in its log console
            self.message.value = f"Not redrawn. {type(error).__name__}: {error}"
            raise
        self._fingerprint = fingerprint(figure)
        self.image.value = png(figure)
        self.message.value = " ".join(dict.fromkeys(str(warning.message) for warning in caught))

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        picture = base64.b64encode(self.image.value).decode()
        return {
            **self._box._repr_mimebundle_(),
            "image/png": picture,
            "text/plain": self._fingerprint,
        }
