"""What `floodlib fit` prints: a report in words, or the same as JSON."""

import json
import math
import textwrap
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._text import listing, printable, rounded
from ..errors import Remark
from ..fitting.censored.result import Bulletin17CFit, Unestimated
from ..fitting.result import Fit
from ..fitting.warnings import UNESTIMATED
from ..records.record import Record
from . import bulletin17c

_LIMITS = {
    "simulation": "simulation",
    "bulletin17c": "Bulletin 17C's formula (Cohn et al. 2001)",
    "profile": "profile likelihood",
    "bootstrap": "the percentile bootstrap",
}


class Report(NamedTuple):
    """A record, its fit and design floods, and all that was `said` while they were found."""

    record: Record
    fit: Fit
    floods: pd.DataFrame
    level: float
    limits: str
    said: list[Any]
    by_default: bool  # no method was named for an LP3

    @property
    def warnings(self) -> list[str]:
        return [str(message) for message in self.said if not isinstance(message, Remark)]

    @property
    def remarks(self) -> list[str]:
        """The remarks that the fit's own heading lacks. The table marks what is not estimated."""
        return [m for m in self.said if isinstance(m, Remark) and not isinstance(m, Unestimated)]

    @property
    def left_out(self) -> pd.DataFrame:
        """The file's values that were not used. The reader leaves historic floods to the fit."""
        rows, fit = self.record.left_out, self.fit
        if not isinstance(fit, Bulletin17CFit):
            return rows
        used = fit.years.index[fit.years.kind == "historic"]
        lines = [peak.line for peak in self.record._known.coded if peak.year in used]
        return rows[~(rows.line.isin(lines) & rows.reason.str.startswith("historic"))]

    def as_text(self) -> str:
        lines = [repr(replace(self.record, left_out=self.left_out))]
        for reason, rows in self.left_out.groupby("reason", sort=False):
            shown = (f"{r.when} ({r.value})" if r.value else r.when for r in rows.itertuples())
            lines.append(f"  Left out, {reason}: {listing(shown, 8)}")
        heading = [line for line in self.fit._summary() if not line.startswith("Note: ")]
        lines += ["", *map(_wrapped, heading + self.remarks), "", *self._table()]
        lines += [_wrapped(f"Warning: {message}") for message in self.warnings]
        lines += [
            "",
            "The limits assume that the distribution is right.",
            _wrapped(self._closing()),
        ]
        return printable("\n".join(lines))

    def _table(self) -> list[str]:
        floods, below = self.floods, self.fit._unestimated(self.floods.flood.to_numpy())
        table = floods.map(lambda flow: "unbounded" if math.isinf(flow) else rounded(flow))
        table = table.set_axis(["Flood", "Lower", "Upper"], axis=1)
        table.insert(0, "AEP (%)", [f"{100 / period:.3g}" for period in floods.index])
        table.insert(0, "T (years)", [f"{period:g}" for period in floods.index])
        heading, *rows = table.to_string(col_space=10, index=False).splitlines()
        method = _LIMITS[self.limits]
        lines = [
            f"Design floods, with {100 * self.level:g}% confidence limits by {method}",
            heading,
            *(f"{row} *" if marked else row for row, marked in zip(rows, below, strict=True)),
            "AEP is the annual exceedance probability.",
        ]
        if self.limits == "bulletin17c" and (floods[floods > 0].diff() == 0).any(axis=None):
            lines[-1] += " A limit that would fall is held level."
        return [*lines, f"* {UNESTIMATED}"] if below.any() else lines

    def _closing(self) -> str:
        if isinstance(self.fit, Bulletin17CFit):
            return "This is Bulletin 17C; its thresholds and regional skew are yours to judge."
        if self.by_default:
            return "With nothing to censor, this is Bulletin 17C's fit with the station skew."
        return "For a Bulletin 17C analysis, leave out --distribution and --method."

    def as_json(self) -> str:
        record, fit = self.record, self.fit
        floods = _rows(self.floods)
        for row in floods:
            if fit._unestimated(np.array(row["flood"], float)):
                row["below_threshold"] = True
        document = {
            "site": record.site or None,
            "name": record.name or None,
            "kind": record.kind,
            "unit": record.unit,
            "read": record.reading,
            "distribution": fit.distribution,
            "method": fit.method,
            "status": fit.status,
            "n": fit.n,
            "fitted_to": fit._series_for("A report").description,
            "parameters": _numbers(fit.parameters),
            "level": self.level,
            "floods": floods,
            "left_out": self.left_out.to_dict("records"),
            "flags": {str(when)[:10]: flag for when, flag in record.flags.items()},
            "remarks": [*fit.remarks, *self.remarks],
            "warnings": self.warnings,
        }
        if isinstance(fit, Bulletin17CFit):
            document["bulletin17c"] = bulletin17c.report(fit) | {"floods": floods}
        return json.dumps(document, indent=2)


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 100, subsequent_indent="  ", break_on_hyphens=False)


def _numbers(values: dict[Any, Any]) -> dict[Any, float | None]:
    return {name: float(x) if math.isfinite(x) else None for name, x in values.items()}


def _rows(floods: pd.DataFrame) -> list[dict[Any, float | None]]:
    return [_numbers(row) for row in floods.reset_index().to_dict("records")]
