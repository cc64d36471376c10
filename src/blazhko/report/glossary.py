"""What the words in a catalog row mean, for the report to say in place."""

VERDICTS = {
    "blazhko": "The amplitude or the phase changes with a significant period.",
    "unresolved": "The amplitude or the phase changes, but no Blazhko period is proven.",
    "none": "No change was found. One shallower than depth_limit may still be there.",
    "untested": "Could not be tested: these data could hide even a deep modulation. "
    "The catalog says none, and gives no depth_limit.",
}

TYPES = {
    "RRab": "An RR Lyrae star in the fundamental mode.",
    "RRc": "An RR Lyrae star in the first overtone.",
    "RRd": "An RR Lyrae star in both modes; second_period is the weaker.",
    "other": "Not like an RR Lyrae star; looks_like says why.",
}

STATUSES = {
    "ok": "Analysed.",
    "no_pulsation": "No significant period in the range, or none near the given one.",
    "undetermined_period": "The star varies, but these nights fit many periods. Give one, or add nights.",
    "no_data": "Nothing in the archive, the file or the time window.",
    "missing_file": "There is no such file.",
    "unreadable": "The file is damaged, or is no light curve.",
    "ambiguous": "The file can be read in more than one way, and needs a setting.",
    "too_few_points": "There are too few points to analyse.",
    "too_large": "The file or the light curve is past a limit.",
    "fit_failed": "The data do not determine the model.",
    "pending": "Not analysed yet, or its job has failed. The next run takes it up.",
}

FLAGS = {
    "ambiguous_period": "Another period, 1/f0_alias, fits nearly as well.",
    "fragile": "One night can turn the verdict, or another modulation period fits nearly as well.",
    "lone_side_peak": "One wave fits far better than a modulation. It may be a neighbour's, or a mode.",
    "uncounted_gap": "The cycles across a gap cannot be counted, so the few nights beyond it are left out.",
    "bad_nights": "Nights that do not follow the star's shape are left out; chunks.parquet lists them.",
    "clock_error": "Nights with a wrong clock are left out; chunks.parquet lists them.",
    "geocentric_times": "The times are not barycentric, which costs precision; give the star's ra and dec.",
    "phase_gap": "Over a quarter of the cycle was never seen, so the shape and the type are guesses.",
    "f0_off": "The phase drifts by over a quarter of a cycle, so f0 may not be the mean frequency.",
    "no_grid": "The times are unevenly spaced, as is usual from the ground. It is no fault.",
    "folded_harmonics": "The sampling folds harmonics onto each other, so the high ones are uncertain.",
    "harmonics_at_limit": "The fit took the most harmonics allowed, and may want more.",
    "knots_at_limit": "The fit took the closest knots allowed, and may miss quicker changes.",
    "extras_at_limit": "Significant peaks are left in the residuals.",
    "steps_not_fitted": "There are too many chunks to give each its own scale and offset.",
    "near_quarter": "A modulation period is within 5% of a Kepler quarter, and may be instrumental.",
    "near_half_year": "A modulation period is within 5% of half a Kepler year, and may be instrumental.",
    "near_year": "A modulation period is within 5% of Kepler's year, and may be instrumental.",
    "near_orbit": "A modulation period is within 5% of TESS's orbit, and may be instrumental.",
    "near_sector": "A modulation period is within 5% of a TESS sector, and may be instrumental.",
    "phase_only": "Only the phase is modulated, as an orbit would also do.",
    "slow_change": "Beside the periods there is a larger change that has none. "
    "A much smaller period may be only its remnant.",
    "too_short_for_modulation": "These data could not have shown a modulation, so none means untested.",
    "blend": "A neighbour's eclipses, transits or harmonics are in the light curve, at blend_period.",
    "pdcsap_flux": "The flux is PDCSAP, whose corrections can distort a pulsation.",
    "bad_crowding": "The file's correction for the neighbours' light could not be applied.",
    "negative_flux": "Points with no positive flux were dropped. They may be the star's minima.",
    "lost_chunk": "A file, quarter or sector could not be used; the star's log says why.",
    "many_dropped": "Over half of the rows could not be used.",
    "many_limits": "Many rows are only limits, so the star's minima may be missing.",
    "rounded_times": "The times are rounded to minutes. Extra frequencies that this could make are left out.",
    "unnamed_rows": "Rows of the table name no star, and were left out. Some may be this star's.",
    "maybe_flux": "The brightness lies around 1 and was taken for magnitudes, but may be flux.",
    "mixed_times": "Only some files' times are barycentric; give the star's ra and dec.",
}

TIMINGS = {
    "constant": "The O−C shows no change of the period.",
    "period_change": "The period changes steadily, by period_change_rate.",
    "orbit": "The O−C follows a Keplerian orbit. It is a candidate: a long Blazhko cycle can look the same.",
    "irregular": "The period or the phase wanders.",
}

# By the column in which they stand.
GLOSSARY = {
    "modulation": VERDICTS,
    "variable_type": TYPES,
    "status": STATUSES,
    "flags": FLAGS,
    "timing": TIMINGS,
}
