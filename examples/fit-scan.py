"""Fits a response to the results of `ahydro scan`, and proposes the point that fits data best.

    python3 examples/fit-scan.py scan/scan.csv DATA.csv [PATTERN]

PATTERN is a regular expression for the observables to fit; by default the core set. The table has no curves. With the scan's
folder in its place, `ahydro compare` is run on every point, which adds them. Each observable weighs the same, however many
points it has, and its logarithm is taken as a quadratic in the parameters. A real analysis would put a Gaussian process
and a posterior in place of this.
"""
import csv
import re
import subprocess
import sys
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np

CORE = r"dNch_deta|(dN_dy|mean_pT)_(pion|kaon|proton)|v[23]\{2\}"
AHYDRO = ["node", Path(__file__).resolve().parents[1] / "dist/src/cli/main.js"]
scan_path, data_path, pattern = (sys.argv[1:] + [CORE])[:3]
scan_path = Path(scan_path)

table = scan_path / "scan.csv" if scan_path.is_dir() else scan_path
scan = np.genfromtxt(table, delimiter=",", names=True, deletechars="")
keys = [name for name in scan.dtype.names if "." in name]


def read_rows(path):
    with open(path) as file:
        return list(csv.DictReader(line for line in file if not line.startswith("#")))


def from_table():
    """For each measurement: its row, its value and error, and the model at every point. v2{2} in 0-5% is the column v2_2_0_5."""
    for row in read_rows(data_path):
        name = re.sub(r"\W+", "_", row["observable"].replace("+", "_plus").replace("-", "_minus")).rstrip("_")
        column = f"{name}_{float(row['cent_low']):g}_{float(row['cent_high']):g}".replace(".", "p")
        if not row.get("x_name") and column in scan.dtype.names:
            yield row, float(row["value"]), float(row["error"]), scan[column]


def from_comparisons():
    """The same, with curves. The model is 0 at a point that has no value."""
    rows, models = {}, defaultdict(lambda: np.zeros(len(scan)))
    for n in np.flatnonzero(scan["finished_events"]):
        folder = scan_path / "points" / str(int(scan["point"][n]))
        subprocess.run([*AHYDRO, "compare", folder, data_path], stdout=subprocess.DEVNULL, check=True)
        for row in read_rows(folder / "comparison.csv"):
            place = tuple(row[key] for key in ("observable", "cent_low", "cent_high", "x_name", "x", "data"))
            rows[place], models[place][n] = row, float(row["model"])
    return [(row, float(row["data"]), float(row["data_error"]), models[place]) for place, row in rows.items()]


measured = from_comparisons() if scan_path.is_dir() else from_table()
measured = [one for one in measured if re.fullmatch(pattern, one[0]["observable"])]
if not measured:
    sys.exit(f"{data_path}: no row has an observable and a class of {scan_path}")
rows, data, errors, columns = zip(*measured)
data = np.array(data)
errors = np.array(errors) / data
kinds = [(row["observable"], row.get("x_name")) for row in rows]
sizes = Counter(kinds)
weights = [1 / sizes[kind] for kind in kinds]

parameters = np.array([scan[key] for key in keys]).T
low, high = parameters.min(axis=0), parameters.max(axis=0)
pairs = np.triu_indices(len(keys))


def terms(x):
    """1, x_i and x_i x_j, for points in the cube from -1 to 1."""
    return np.hstack([np.ones((len(x), 1)), x, x[:, pairs[0]] * x[:, pairs[1]]])


def fit(design, values):
    """Least squares, with the penalty on the quadratic terms that best predicts each point from the others."""
    quadratic = np.diag(np.arange(design.shape[1]) > len(keys))
    fits = []
    for penalty in (0.01, 0.1, 1, 10, 100):
        solver = np.linalg.pinv(design.T @ design + penalty * quadratic) @ design.T
        left_out = (values - design @ solver @ values) / (1 - np.diag(design @ solver))
        fits.append((np.mean(left_out**2), solver @ values))
    return min(fits, key=lambda one: one[0])[1]


design = terms(2 * (parameters - low) / (high - low) - 1)
response = np.array([fit(design[column > 0], np.log(column[column > 0])) for column in columns]).T

random = np.random.default_rng(0)
best = np.zeros(len(keys))
for spread in np.geomspace(1, 0.01, 30):
    tries = np.vstack([best, np.clip(best + spread * random.normal(size=(2000, len(keys))), -1, 1)])
    deviations = np.exp(terms(tries) @ response) / data - 1
    chi2 = np.average((deviations / errors) ** 2, axis=1, weights=weights)
    best, deviation = tries[chi2.argmin()], deviations[chi2.argmin()]

print(f"{len(rows)} points; expected chi^2 per point, with each observable weighing the same, {chi2.min():.2f}; rms {100 * np.sqrt(np.mean(deviation**2)):.1f}%")
print(" ".join(f"--set {key}={value:.4g}" for key, value in zip(keys, low + (best + 1) / 2 * (high - low))))
