"""A table for a manuscript, with each value rounded by its error, and its conventions in the caption."""

from typing import Any

from blazhko.storage.journal.excerpt import Excerpt, error_of
from blazhko.storage.journal.tex_text import tex, tex_label, tex_number
from blazhko.storage.layout import colour_column

# More rows than this do not fit on a page.
MOST_ROWS = 50
# More columns than this are set closely.
ROOMY_COLUMNS = 6
_SYMBOLS = {
    "variable_type": "Type",
    "period": "$P$",
    "f0": "$f_0$",
    "n_points": "$N$",
    "snr": "S/N",
    "oc": "$O-C$",
    "mean_mag": r"$\overline{m}$",
    "intensity_mean_mag": r"$\langle m \rangle$",
    "total_amplitude": r"$A_\mathrm{tot}$",
    "total_amplitude_min": r"$A_\mathrm{tot,min}$",
    "total_amplitude_max": r"$A_\mathrm{tot,max}$",
    "mean_amplitude": "$A_1$",
    "feh_phot": r"{[}Fe/H]$_\mathrm{phot}$",
    "modulation_period": r"$P_\mathrm{mod}$",
    "am_depth": r"$\Delta A_1/A_1$",
    "pm_amplitude": r"$\Delta\varphi_1$",
    "side_peak_asymmetry": "$Q$",
    "blazhko_phase": "Blazhko phase",
    **{f"r{k}1": f"$R_{{{k}1}}$" for k in (2, 3, 4)},
    **{f"phi{k}1": f"$\\varphi_{{{k}1}}$" for k in (2, 3, 4)},
    **{f"phi{k}1_cos": f"$\\varphi_{{{k}1}}^\\mathrm{{c}}$" for k in (2, 3)},
}
_UNITS = {"1/d": "d$^{-1}$", "mag2": "mag$^2$", "solMass": r"$M_\odot$"}
# Of a value that has no error.
_DECIMALS = {"d": 5, "1/d": 6, "deg": 5, "mag": 4, "cycle": 3}
_DOCUMENT = r"""\documentclass{article}
\usepackage[margin=15mm]{geometry}
\usepackage{longtable}
\begin{document}
%s\end{document}
"""


def as_latex(excerpt: Excerpt, standalone: bool = False) -> str:
    """A `table*` for \\input, or a `longtable` if it needs more than a page."""
    layout = excerpt.layout
    errors = {error_of(name, layout) for name in layout}
    names = [name for name in layout if name not in errors]
    head = [[_heading(excerpt, name) for name in names], [_unit(layout[name].unit) for name in names]]
    body = [[_cell(excerpt, row, name) for name in names] for row in excerpt.rows]
    aligned = "".join("l" if layout[name].dtype == "string" else "r" for name in names)
    if excerpt.name == "summary":
        body = [[f"{name} {unit}".strip(), value] for name, unit, value in zip(*head, *body, strict=True)]
        head, aligned = [["Quantity", "Value"]], "lr"
    top = [r"\hline\hline", *(_line(cells) for cells in head if any(cells)), r"\hline"]
    caption, rows = f"\\caption{{{_caption(excerpt)}}}", [*map(_line, body), r"\hline"]
    size = r"\footnotesize" + r"\setlength{\tabcolsep}{3pt}\medmuskip=1mu" * (len(aligned) > ROOMY_COLUMNS)
    if len(body) > MOST_ROWS:
        start = [r"% This needs \usepackage{longtable}.", "{" + size, f"\\begin{{longtable}}{{{aligned}}}"]
        lines = [
            *start,
            caption + r"\\",
            *top,
            r"\endfirsthead",
            *top,
            r"\endhead",
            *rows,
            r"\end{longtable}}",
        ]
    else:
        start = [
            r"\begin{table*}",
            r"\centering",
            caption,
            r"\smallskip" + size,
            f"\\begin{{tabular}}{{{aligned}}}",
        ]
        lines = [*start, *top, *rows, r"\end{tabular}", r"\end{table*}"]
    text = "\n".join(lines) + "\n"
    return _DOCUMENT % text if standalone else text


def _line(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _unit(unit: str) -> str:
    return unit and f"({_UNITS.get(unit) or tex(unit)})"


def _heading(excerpt: Excerpt, name: str) -> str:
    if name in excerpt.own_columns:
        return tex(name)
    name = next((plain for plain, moved in excerpt.moved.items() if moved == name), name)
    if colour := next((pair for pair in excerpt.colours if colour_column(*pair) == name), None):
        return (
            f"${'-'.join(colour)}$"
            if "".join(colour).isalpha() and name.isascii()
            else tex(" − ".join(colour))
        )
    stem, _, band = name.rpartition("_")
    if name in _SYMBOLS or stem not in _SYMBOLS or band not in excerpt.bands:
        return _SYMBOLS.get(name) or tex(name[0].upper() + name[1:].replace("_", " "))
    return f"{_SYMBOLS[stem]} ({tex(band)})"


def _cell(excerpt: Excerpt, row: dict[str, Any], name: str) -> str:
    value, twin = row[name], error_of(name, excerpt.layout)
    if value is None:
        return r"\ldots"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"${value}$"
    if isinstance(value, str):
        text = tex_label(value) if name == "label" and name not in excerpt.own_columns else tex(value)
        return text + "$^*$" * bool(name == "star" and excerpt.result(row, "corrections"))
    is_doubtful = name == excerpt.moved.get("feh_phot", "feh_phot") and excerpt.result(row, "feh_modulated")
    number = tex_number(value, row[twin] if twin else None, _DECIMALS.get(excerpt.layout[name].unit))
    return number + r"\rlap{:}" * bool(is_doubtful)


def _caption(excerpt: Excerpt) -> str:
    star, rows, shown = excerpt.star, excerpt.rows, excerpt.layout.keys()

    def found(name: str, among: list[dict[str, Any]] = rows) -> list[Any]:
        return sorted({value for row in among if (value := excerpt.result(row, name))})

    notes = [f"{tex(excerpt.title)}."]
    if any(error_of(name, excerpt.layout) for name in shown):
        notes.append(r"Errors are $1\sigma$.")
    if "band" not in shown and (bands := found("band", [star] if star else rows)):
        is_mixed = any(row.get("status") == "ok" and not row["band"] for row in rows)
        notes.append(f"Magnitudes are in band {tex(', '.join(bands))}{', where it is known' * is_mixed}.")
    if any(name.startswith("phi") and "_cos" not in name for name in shown):
        notes.append("Fourier phases are of a sine series.")
    if any(name.startswith("phi") and "_cos" in name for name in shown):
        notes.append(r"Phases $\varphi^\mathrm{c}$ are of a cosine series.")
    if "phase" in shown and star:
        epoch = f"{tex(star['time_system'] or '')} {star['epoch']:.6f}".strip()
        notes.append(f"Phases are those of $A\\sin[2\\pi f(t-t_0)+\\varphi]$, with $t_0$ = {epoch}.")
    if excerpt.moved.get("feh_phot", "feh_phot") in shown and (relations := found("feh_relation")):
        notes.append(f"Metallicities follow {tex('; '.join(relations))}.")
        notes += ["A colon marks a star whose amplitude or phase changes."] * bool(found("feh_modulated"))
    if star.get("corrections"):
        notes.append(f"Set by hand: {tex(star['corrections'])}.")
    elif "star" in shown and found("corrections"):
        notes.append("An asterisk marks a star with values set by hand.")
    return " ".join(notes).replace("et al. ", "et al.~")
