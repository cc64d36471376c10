"""Settings that say how to read a light-curve file."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from blazhko.settings.declare import setting, switch


def _column(role: str) -> Any:
    return setting(
        None, f"The column of {role}: a name, or a position from 1.", type=["string", "integer"], minimum=1
    )


@dataclass(frozen=True)
class ReadSettings:
    time_column: str | int | None = _column("times")
    mag_column: str | int | None = _column("magnitudes")
    flux_column: str | int | None = _column("fluxes, such as `pdcsap_flux`")
    error_column: str | int | None = _column("errors, `none` for none")
    band_column: str | int | None = _column("bands, `none` for none")
    chunk_column: str | int | None = _column("quarters or sectors, `none` for none")
    band: str | int | None = setting(
        None,
        "The band to fit where there are several, or `all` to fit them together. "
        "It also names the band of a file that states none.",
        type=["string", "integer"],
    )
    time_system: str | None = setting(
        None, "The time system of files that state none.", enum=["JD", "MJD", "BKJD", "BTJD"]
    )
    quality_mask: str | int = setting(
        "default",
        "Flags that drop a point: lightkurve's `none`, `default`, `hard` or `hardest`, or a bit mask.",
        type=["string", "integer"],
        pattern="^(none|default|hard|hardest)$",
        minimum=0,
    )
    barycentric: bool | None = setting(
        None,
        "Whether the times are corrected to the Sun or barycentre already; by default the file says.",
        type="boolean",
    )
    star_column: str | int | None = _column("the stars' names in a table of many, `none` for none")
    star: str | int | None = setting(
        None, "The star to take from a table of many.", type=["string", "integer"]
    )
    same_star: bool = switch(False, "Join files and rows even if their names, positions or periods differ.")
    crowding: bool = switch(True, "Take the neighbours' light out of SAP flux, by the header's `CROWDSAP`.")
    reference_band: str | int | None = setting(
        None,
        "The band of the catalog's plain columns; by default that of most of the survey's points.",
        type=["string", "integer"],
    )
    exclude: Sequence[Any] = setting(
        (),
        "Spans of time to leave out, as `[300, 310]` or `[[300, 310], [412, 413]]`.",
        type="array",
        items={"type": ["number", "array"], "items": {"type": "number"}},
    )

    def __post_init__(self) -> None:
        # Other bands' names go by their case, but `ALL` would name the band of a file that states none.
        if str(self.band).casefold() == "all":
            object.__setattr__(self, "band", "all")

    @property
    def spans(self) -> list[list[float]]:
        is_one = self.exclude and not any(isinstance(each, Sequence) for each in self.exclude)
        return [
            list(each) if isinstance(each, Sequence) else [each]
            for each in ([self.exclude] if is_one else self.exclude)
        ]
