"""Spoil sound files at random, and read them. `python tests/fuzzing.py FIRST_SEED COUNT [FILE...]`.

Each must give a light curve or an error that names it, within the caps on memory and time.
"""

import contextlib
import random
import re
import resource
import signal
import sys
import tempfile
import traceback
import warnings
from collections import Counter
from pathlib import Path

import lightkurve  # noqa: F401
import numpy as np
import psutil
from many_stars import WRITERS, random_stars
from small_curve import ERR, JD, MAG, csv, table

import blazhko
from blazhko.reading.contents import contents_of
from blazhko.report.marks import read_marks
from blazhko.settings.read import ReadSettings
from blazhko.survey.inputs.star_list import read_star_list

# The memory is beyond what the libraries have reserved once they are imported.
MAX_BYTES, MAX_SECONDS = 2**30, 10
TOKENS = [
    *(
        '"',
        '""',
        "#",
        " #",
        "%",
        "\\",
        ",",
        ";",
        "\t",
        " ",
        "|",
        "\n",
        "\r",
        "[",
        "]",
        "(",
        ")",
        '"[',
        ":",
        "=",
    ),
    *("", "-", "nan", "inf", "-inf", "1e308", "-1e308", "1e-320", "0", "-1", "9" * 30, "null", "Total", "<1"),
    *(
        "é",
        "²",
        "٣",
        "\ufeff",
        "\0",
        "2015-10-07",
        "0001-01-01T00:00+23:00",
        "31 Feb 2015 25:61",
        "[]",
        "[[1],2]",
    ),
    *("star", "name", "oid", "ra", "dec", "band", "time (s)", "year", "flux", "quality", "isdiffpos", "mag"),
]
_TIME, _MAG, _ERR = JD[:40], MAG[:40], ERR[:40]
_AAVSO = csv(JD=_TIME, Magnitude=_MAG, Uncertainty=_ERR, HQuncertainty="", Band="V", Observer="AB")
LIGHT_CURVES = [
    table("", _TIME, _MAG, _ERR),
    "# star: RR Lyr\n# ra: 19:25:27\n# dec: 42.8\n" + csv(jd=_TIME, flux=_MAG, flux_err=_ERR, sap_quality=0),
    table("date mag", [f"{1 + n % 28} Oct {2015 + n} 09:{n:02}" for n in range(40)], _MAG),
    csv(date=[f"{1 + n % 28}.10.{2015 + n} 09:{n:02}" for n in range(40)], mag=_MAG, band="V"),
    csv(year=2015 + _TIME % 1, mag=_MAG),
    csv(oid=np.arange(40) // 20, hjd=_TIME, mag=_MAG, magerr=_ERR, catflags=0, ra=10.5, dec=5.5),
    csv(MJD=_TIME - 2400000, m=_MAG, dm=_ERR, uJy=3000, duJy=30, F="o", err=0, RA=10.5, Dec=5.5),
    csv(jd=_TIME, fid=1, isdiffpos="t", magpsf=_MAG, sigmapsf=_ERR, magnr=14.5),
    csv(midpointMjdTai=_TIME - 2400000, band="r", psfFlux=_MAG, psfFluxErr=_ERR, psfDiffFlux=1),
    csv(BJD_TDB=_TIME, rel_flux_T1=_MAG / 30, rel_flux_err_T1=_ERR),
    csv(hjd=_TIME, cam="ba", mag=_MAG, mag_err=_ERR, flux=3),
    csv(
        source_id=5,
        g_transit_time=_TIME - 2455197,
        g_transit_mag=_MAG,
        bp_obs_time=_TIME - 2455197,
        bp_mag=_MAG,
    ),
    table("JD V-C s1\nAperture: 1, Filter: V, JD: heliocentric", _TIME, _MAG - 14, _ERR),
    "#ra= 0.7\n#dec= -20.25\n" + table("# HJD MAG_0 MER_0 GRADE", _TIME - 2450000, _MAG, _ERR, ["A"] * 40),
    _AAVSO,
    _AAVSO.partition("\n")[2].replace("\n", ",,,,,a, b,No,1.2,Z,,,,RR LYR,,STD,\n"),
]
TYPED = [
    'star,source,period,ra,dec,read.band,note\na,KIC 5559631,0.5,10,5,r,"two\nlines"\n# b\n"#1",x.dat\n',
    "# star  source  t_min\nV783 Cyg  a.dat  100\nb  b.dat  5\n",
    'star,mark,note,verdict,period\n"a","accepted","a, ""b""","RRab none","0.5"\nb,rejected,,,\n',
]


def sound_files(folder):
    files = [text.encode() for text in LIGHT_CURVES + TYPED]
    for name, write in WRITERS.items():
        write(random_stars(["A", "B 1"], 0), path := folder / f"{name}.xlsx")
        files += [path.read_bytes()] if path.is_file() else []
    return files


def spoiled(content, chance):
    for _ in range(chance.choice([1, 1, 2, 3, 8])):
        start = chance.randrange(min(len(content), chance.choice([80, 800, 10**6])) + 1)
        end, token = start + chance.choice([0, 1, 5, 100]), chance.choice(TOKENS).encode()
        cells = list(re.finditer(rb"[^\s,;]+", content[start : start + 200]))
        match chance.randrange(8):
            case 0:
                content = content[:start]
            case 1:
                content = content[:start] + chance.randbytes(len(content[start:end])) + content[end:]
            case 2:
                content = (
                    content[:start] + (content[start:end] or token) * chance.choice([2, 3000]) + content[end:]
                )
            case 3 if cells:
                content = content.replace(cells[-1][0], token, 5000)
            case 4:
                column = rb"(?m)^((?:[^\s,;]*[ ,;\t]){%d})[^\s,;]+(?=.*\.)" % chance.randrange(7)
                content = re.sub(column, lambda match, token=token: match[1] + token, content[:20_000])
            case 5 | 6 if len(cells) > 1:
                content = content[: start + cells[1].start()] + token + content[start + cells[1].end() :]
            case _:
                content = content[:start] + token + content[end:]
    return content


def outcome(path):
    if b"star" in path.read_bytes()[:20]:
        for read_typed in (read_star_list, lambda path: read_marks(path, ["a"])):
            try:
                read_typed(path)
            except blazhko.SettingsError as error:
                assert path.name in str(error), error
    stars = []
    with contextlib.suppress(blazhko.InputError):
        stars = contents_of(path, ReadSettings()).stars
    try:
        curve = blazhko.read(path, star=next(iter(stars), None), band="all")
    except blazhko.InputError as error:
        assert path.name in str(error), error
        return "refused"
    assert curve.time.size and np.isfinite([curve.time, curve.mag]).all() and (np.diff(curve.time) >= 0).all()
    return "read"


def _too_slow(*_):
    raise KeyboardInterrupt(f"over {MAX_SECONDS} s of CPU time")


def main(first, count, *more):
    signal.signal(signal.SIGPROF, _too_slow)
    warnings.simplefilter("ignore")
    outcomes, slowest = Counter(), (0, 0)
    with tempfile.TemporaryDirectory() as folder:
        files = sound_files(Path(folder)) + [Path(name).read_bytes() for name in more]
        resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + MAX_BYTES,) * 2)
        for seed in range(int(first), int(first) + int(count)):
            (path := Path(folder, f"{seed}.dat")).write_bytes(
                spoiled(files[seed % len(files)], random.Random(seed))
            )
            signal.setitimer(signal.ITIMER_PROF, MAX_SECONDS)
            try:
                outcomes[outcome(path)] += 1
            except (Exception, KeyboardInterrupt) as error:
                own = [
                    frame
                    for frame in traceback.extract_tb(error.__traceback__)
                    if "src/blazhko" in frame.filename
                ]
                print(
                    f"seed {seed}: {error!r:.150}", *(f"{Path(f.filename).name}:{f.lineno}" for f in own[-2:])
                )
                outcomes["failed"] += 1
            slowest = max(slowest, (MAX_SECONDS - signal.setitimer(signal.ITIMER_PROF, 0)[0], seed))
            path.unlink()
    print(dict(outcomes), "slowest: {:.1f} s, seed {}".format(*slowest))
    return outcomes["failed"] > 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
