"""python_peers.py TASK ARGUMENT...: run a peer in its own environment, and print its figures as JSON."""

import json
import sys
import time
from typing import Any

import numpy as np


def pygam_fit(path: str, f0: str, n_harmonics: str, n_splines: str) -> dict[str, Any]:
    """pyGAM has no τ for each curve from the data; its grid search chooses one for all."""
    from pygam import LinearGAM, s
    from pygam.penalties import derivative

    def first_differences(n: int, coef: Any) -> Any:
        return derivative(n, coef, derivative=1)

    y, t = np.loadtxt(path, delimiter=",", skiprows=1).T
    angles = 2 * np.pi * float(f0) * np.outer(t, np.arange(1, int(n_harmonics) + 1))
    x = np.column_stack([t, np.cos(angles), np.sin(angles)])

    def model(lam: float) -> Any:
        terms = s(0, n_splines=int(n_splines), lam=lam, penalties=first_differences)
        for column in range(1, x.shape[1]):
            terms += s(0, by=column, n_splines=int(n_splines), lam=lam, penalties=first_differences)
        return LinearGAM(terms, fit_intercept=False)

    start = time.perf_counter()
    fits = {lam: model(lam).fit(x, y) for lam in (0.01, 0.1, 1, 10, 100)}
    best = min(fits, key=lambda lam: fits[lam].statistics_["GCV"])
    seconds, rows = time.perf_counter() - start, np.arange(t.size)
    folds = [(rows % 10 == fold) & (rows > 0) & (rows < rows[-1]) for fold in range(10)]
    errors = [model(best).fit(x[~out], y[~out]).predict(x[out]) - y[out] for out in folds]
    return {"seconds": seconds, "held_out": np.mean(np.concatenate(errors) ** 2)}


def seismolab_prewhiten(path: str) -> dict[str, Any]:
    from seismolab.fourier import MultiFrequencyFitter

    t, y = np.load(path)
    start = time.perf_counter()
    # Its default of 100 samples for each peak would be slower and find no more.
    found = MultiFrequencyFitter(t, y).fit_freqs(
        10, maximum_frequency=24.4, samples_per_peak=5, parallel=False
    )[0]
    return {"seconds": time.perf_counter() - start, "frequencies": sorted(found[: len(found) // 3])}


def seismolab_template(path: str, f0: str) -> dict[str, Any]:
    from seismolab.template import TemplateFitter

    fitter = TemplateFitter(*np.load(path))
    times, amplitude, *_ = fitter.fit(maxharmonics=18, best_freq=float(f0))
    shape = fitter.pfit[1:4] / fitter.pfit[1]
    return {"time": times.tolist(), "amplitudes": np.outer(shape, amplitude).tolist()}


if __name__ == "__main__":
    print("\n" + json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
