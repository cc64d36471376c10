"""Observe one star both from the ground and with TESS."""

from dataclasses import replace

import numpy as np

from blazhko.instruments import TESS_ORBIT
from blazhko.lightcurve import LightCurve
from blazhko.simulation.ground import START, Rng
from blazhko.simulation.pulsator import Pulsator
from blazhko.simulation.spacecraft import ORDINARY_FAULTS, Schedule, observe

# That of a star for these functions. It holds every survey and campaign of `ground`.
LIFETIME = (START - 1200, START + 2500)


def with_tess(
    star: Pulsator, ground: LightCurve, schedule: Schedule, begin: float, noise: float, rng: Rng
) -> LightCurve:
    """Add sectors with all their faults, from about `begin` on. They have a zero point of their own."""
    assert star.lifetime and ground.mag_err is not None
    # By whole orbits, which keeps the stray light in step with the downlinks.
    time = schedule.time + TESS_ORBIT * round((begin - schedule.time[0]) / TESS_ORBIT)
    space = observe(star, replace(schedule, time=time), ORDINARY_FAULTS, noise, rng)
    assert space.mag_err is not None and space.chunk is not None
    names = np.full(ground.time.size, "survey") if ground.chunk is None else ground.chunk
    order = np.argsort(time := np.append(time, ground.time))
    mag, errors = np.append(space.mag, ground.mag), np.append(space.mag_err, ground.mag_err)
    return LightCurve(time[order], mag[order], errors[order], np.append(space.chunk, names)[order], {})
