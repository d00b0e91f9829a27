"""What a column's name says of it. A word that is not known is evidence of nothing."""

import re
import unicodedata
from functools import lru_cache

_WORDS = {
    role: set(words.split())
    for role, words in {
        "date": "date datetime dt time timestamp datum fecha data",
        "year": "year years yr yyyy wy wateryear ano anno annee jahr",
        "month": "month mo mon mes mois monat",
        "day": "day dd dia jour tag",
        "hour": "hour hr hh hora heure stunde",
        "site": "site sites station stations gauge gage river stn staid estacao estacion pegel",
        "label": "id name location",  # of a site, if it repeats
        "quantity": "param parameter variable quantity unit units",
        "flag": (
            "flag flags code codes cd sym symbol symbole qualifier qualificatif quality qc remark"
            " remarks note notes comment comments"
        ),
        "history": "status approval grade source method type instrument observer rating",
        "flow": (
            "flow flows discharge streamflow q qmax qp hq peakflow cfs cms cumecs m3s 00060"
            " vazao caudal debit abfluss durchfluss portata"
        ),
        "peak": (
            "peak peaks flood floods max maxima maximum maximo amax ams qmax qp hq peakflow highest"
            " crest instantaneous"
        ),
        "mean": "mean average avg media medio moyen mittel mittelwert tagesmittel",
        "lesser": "min minimum minima minimo low lowest base monthly weekly total volume",
        "daily": "daily",
        "level": (
            "stage height ht level levels wl elevation depth 00065 wasserstand niveau hauteur"
            " nivel cota livello rain rainfall precip precipitation temp temperature"
        ),
        "other": (
            "rank order probability period log ln area lat latitude lon longitude index unnamed"
            " no id"
        ),
    }.items()
}
_UNITS = {
    "ft3/s": r"(?<![a-z])(cfs|ft\^?3\W?_?s|cubic feet per second)",
    "m3/s": r"(?<![a-z])(cms|cumecs?|m\^?3\W?_?s|cubic met(er|re)s per second)",
    "l/s": r"(?<![a-z])l/s",
}
_LENGTH = r"(^(?!mm$)|[(\[_,]|\bin )\s*(m|cm|mm|ft|feet|met(er|re)s)\b(?![/^])[^()\[\]]{0,9}[)\]]?$"
_SCALED = (  # then the unit is not the one named
    r"(?<!\d)(10(\^?\W?\d|0*)|1\W?000|1e\d)(?!\d)"
    r"|thousand|hundred|million|tausend|\bmil|/ ?km|per km"
)


def plain(text: str) -> str:
    """In lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text.lower())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def is_comment(line: str) -> bool:
    """A spreadsheet's errors, such as #N/A and ####, also start with the mark."""
    return bool(re.match(r'[ "]*#(?!N/A|[A-Z/0]+[!?]|#+[,;\t])', line))


def words_of(name: str) -> set[str]:
    return set(re.findall(r"[a-z0-9]+", plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))))


def unknown_words(name: str) -> set[str]:
    """Those outside brackets that say nothing which we understand."""
    return words_of(re.sub(r"[(\[].*", "", name)).difference(*_WORDS.values(), ["m3", "ft3", "s"])


@lru_cache(maxsize=4096)
def roles_of(name: str) -> frozenset[str]:
    words, text = words_of(name), plain(name)
    roles = {role for role, known in _WORDS.items() if words & known}
    if any(re.search(pattern, text) for pattern in _UNITS.values()):
        roles.add("flow")
    elif re.search(_LENGTH, text):
        roles.add("level")
    return frozenset(roles)


def unit_in(text: str) -> str | None:
    named = [unit for unit, pattern in _UNITS.items() if re.search(pattern, plain(text))]
    return named[0] if len(named) == 1 and not re.search(_SCALED, plain(text)) else None
