"""What a column's name says: its role, its unit and its time system."""

import re
import unicodedata
from dataclasses import dataclass

from blazhko.instruments import TIME_ZEROS
from blazhko.reading.raw_table import key_of

# Fewer rows than this are no light curve.
MIN_ROWS = 10
# The columns that name stars, as `key_of` spells them.
STAR_KEYS = (
    *("star", "starname", "starid", "object", "objectname", "objectid", "objname", "objid", "target"),
    *("targetname", "targetid", "sourceid", "sourcename", "inputid", "asassnid", "asasid", "ogleid"),
    *("diaobjectid", "kic", "kicid", "kepid", "keplerid", "epic", "epicid", "tic", "ticid"),
)
# These may also name a frame or a run, so each name must have the rows of a light curve.
VAGUE_KEYS = ("name", "id")
_CATALOG = r"gaia(e?dr\d)?|e?dr\d|ps1|ztf|ogle|vsx|gcvs|simbad|sdss|asas|asassn|lsst|main|locus"
# The other titles that can only be of stars, such as `Var`, `GaiaDR3` or `ps1_objid`. They come last.
OTHER_STAR_KEYS = re.compile(
    rf"({_CATALOG})?(star|obj|object|source|src|target|var|variable)(id|name|no|nr|num|number)"
    rf"|({_CATALOG})(id|name|source)|obj|var|variable|gaiae?dr\d|ogle|gcvs|designation|ident|identifier"
)
# ZTF, PTF and Catalina number a star anew in each field and filter, so its position must tell.
DETECTION_KEYS = ("oid", "masterid")

_SYSTEMS = {
    "bkjd": "BKJD",
    "btjd": "BTJD",
    "mjd": "MJD",
    "hmjd": "MJD",
    "bmjd": "MJD",
    "mhjd": "MJD",
    "obsmjd": "MJD",
    "mjdobs": "MJD",
}
_FACTORS = {"mmag": 1e-3, "ppm": 1e-6, "ppt": 1e-3, "percent": 1e-2}
_PER_DAY = {
    "ms": 86_400_000,
    "s": 86400,
    "sec": 86400,
    "seconds": 86400,
    "min": 1440,
    "minutes": 1440,
    "h": 24,
    "hr": 24,
    "hours": 24,
}
_UNITS = {
    "d",
    "day",
    "days",
    "tdb",
    "utc",
    "tt",
    "electron",
    "electrons",
    "counts",
    "adu",
    "jy",
    "mjy",
    "ujy",
}

# Patterns of bare names for each role, best first.
_ERROR = "err|error|errors|sigma|sig|unc|uncertainty|std|stddev"
_BAND = "[ugrizybvjhkc]|kp|bp|rp"
_PATTERNS = {
    "time": (
        "(time)?(bjd|bkjd|btjd|bmjd)",
        "(time)?(hjd|hmjd|mhjd)",
        "times?|t|tiempo|zeit|barytime|obstime",
        "(time)?(jd|juliandate|julianday)",
        "(time|obs)?mjd(obs)?",
        "(ut|utc|obs|iso)?(date|datetime|timestamp)(obs)?|epoch|days?|(decimal|dec|j)?years?|yr",
    ),
    "mag": ("mags?|magnitude?s?|mmag", f"({_BAND})mag|mag({_BAND})", ".*mag(nitude?)?"),
    "flux": ("flux|flujo", "sapflux", "pdcsapflux", ".*flux|flux.*|intensity|counts|rate"),
    "value": ("y|yt|value|brightness|signal", "m"),
    "error": (f"({_ERROR}|e|dy|yerr|merr)",),
    "band": ("band|filter|filtercode|passband|filt|fid|bandpass|filtername|filterid",),
    "chunk": ("chunk|quarter|sector|campaign", "oid"),
    "quality": ("sapquality", "quality", "catflags"),
}


@dataclass(frozen=True)
class Name:
    bare: str  # in lower case, without units, numbers or punctuation
    words: tuple[str, ...]  # all of them, in lower case

    @classmethod
    def of(cls, text: str) -> "Name":
        text = unicodedata.normalize("NFKD", text).casefold().replace("−", "-").replace("[%]", "[percent]")
        outside = re.sub(r"[(\[].*?[)\]]|(?<=\w{3})[ _]e-?/s|/.*", " ", text)
        words = re.findall(r"[a-z]+", outside)
        unit = [
            i > 0 and (word in _UNITS or word in _FACTORS or word in _PER_DAY) for i, word in enumerate(words)
        ]
        bare = "".join(word for word, is_unit in zip(words, unit, strict=True) if not is_unit)
        return cls(bare, tuple(re.findall(r"[a-z]+|\d+\.?\d*", text)))

    def rank(self, role: str) -> int | None:
        """0 for the name that fits the role best, None for one that does not fit."""
        if role in ("mag", "flux") and (self.is_error or re.search("limit|zp|bkg|background|sky", self.bare)):
            return None
        return next(
            (i for i, pattern in enumerate(_PATTERNS[role]) if re.fullmatch(pattern, self.bare)), None
        )

    @property
    def is_error(self) -> bool:
        return bool(re.search(f"^({_ERROR})|({_ERROR})$|^e(mag|flux)", self.bare)) or self.words[:1] == ("e",)

    def is_error_of(self, value: "Name") -> bool:
        stem = "mag(nitude?)?" if re.fullmatch("mag(nitude?)?", value.bare) else value.bare
        pattern = f"({_ERROR}|e|d)(of)?{stem}|{stem}({_ERROR}|e)" + ("|mer" if value.bare == "mag" else "")
        if band := re.fullmatch(f"({_BAND})mag|mag({_BAND})", value.bare):
            letter = band[1] or band[2]
            pattern += f"|{letter}({_ERROR})|(mag)?({_ERROR}|e){letter}"
        return bool(stem and re.fullmatch(pattern, self.bare))

    @property
    def factor(self) -> float:
        """From the unit to magnitudes, or to relative flux."""
        return next((_FACTORS[word] for word in self.words if word in _FACTORS), 1.0)

    @property
    def per_day(self) -> float:
        return next((_PER_DAY[word] for word in self.words[1:] if word in _PER_DAY), 1)

    @property
    def has_time_unit(self) -> bool:
        return any(word in _PER_DAY or word in ("d", "day", "days") for word in self.words) or self.is_years

    @property
    def is_years(self) -> bool:
        return any(re.fullmatch("(decimal|dec|j)?years?|yr", word) for word in self.words)

    @property
    def time_zero(self) -> float | None:
        """The Julian date of time 0, as in `BKJD` or `HJD-2450000`."""
        zero = next((TIME_ZEROS[_SYSTEMS[word]] for word in self.words if word in _SYSTEMS), None)
        for number in (float(word) for word in self.words if word[0].isdigit()):
            if 2.3e6 < number < 2.6e6:
                return number
            if zero == TIME_ZEROS["MJD"] and 1e4 < number < 1e5:
                return zero + number
        return zero

    @property
    def barycentric(self) -> bool | None:
        """Whether a time of this name is corrected to the Sun or the barycentre. None if it does not say."""
        words = " ".join(self.words)
        if re.search(r"\b(obs|time)?(b[ktm]?jd|hm?jd|mhjd)|bary|helio", words):
            return True
        if re.search(r"\b(tcb|tdb|tt)\b", words):
            # Not UTC, and often corrected.
            return None
        return False if re.search(r"\b(obs|time)?m?jd|julian", words) else None


def has_flux_unit(text: str) -> bool:
    """As in `y [mJy]` or `value (e-/s)`."""
    return bool(
        re.search(r"[(\[]\s*(.?jy|e-|electrons?|counts?|ct|adu)\s*(/\s*s|s-1)?\s*[)\]]", text, re.IGNORECASE)
    )


def band_of(text: str) -> str | None:
    """The band of a column such as `Vmag` or `mag_g`."""
    match = re.fullmatch(rf"\s*(?:({_BAND})[ _]?mag|mag[ _]?({_BAND}))\s*([(\[].*)?", text, re.IGNORECASE)
    return match and (match[1] or match[2])


def split_band(text: str) -> tuple[str, str] | None:
    """The band of any column that is one band's, and its title without that.

    >>> split_band("mjd_g"), split_band("r_mag_err"), split_band("HJDV [d]"), split_band("BJD")
    (('g', 'mjd'), ('r', 'mag_err'), ('V', 'HJD [d]'), None)
    """
    for pattern in (
        rf"(?P<band>{_BAND})(?:[ _]|(?=mag))(?P<stem>\w+)",
        rf"(?P<stem>\w+?)(?:[ _]|(?<=jd)|(?<=mag)| ?\()(?P<band>{_BAND})\)?",
    ):
        if match := re.fullmatch(rf"{pattern}(?P<unit> ?[(\[].*)?", text.strip(), re.IGNORECASE):
            return match["band"], match["stem"] + (match["unit"] or "")
    return None


def band_of_time(text: str) -> str | None:
    """The band of a column such as `HJD_V` or `g_mjd`. `time (h)` has a unit."""
    band, stem = split_band(text) or ("", "")
    return band if Name.of(stem).rank("time") is not None and "(h)" not in text else None


def names_stars(star_column: str | int | None, title: str, column: int) -> bool:
    """Whether a column may hold the stars' names, by the setting `read.star_column` or by its title."""
    if star_column is None:
        return key_of(title) in (*STAR_KEYS, *VAGUE_KEYS) or bool(OTHER_STAR_KEYS.fullmatch(key_of(title)))
    return star_column in (column + 1, title) or key_of(str(star_column)) == key_of(title) != ""


def is_known(text: str) -> bool:
    name = Name.of(text)
    return any(name.rank(role) is not None for role in _PATTERNS)
