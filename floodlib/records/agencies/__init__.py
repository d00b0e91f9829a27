"""The agencies' formats, one module each. A reader returns None if the file is not its own."""

from . import canada, grdc, nrfa, usgs, zrxp

READERS = (
    usgs.peaks, usgs.water_data, usgs.series, usgs.watstore,
    nrfa.maxima, nrfa.daily, grdc.daily, canada.flows, zrxp.series,
)  # fmt: skip
