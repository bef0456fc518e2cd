"""Fits a response to the table of `ahydro scan`, and proposes the point that fits data best.

    python3 examples/fit-scan.py scan/scan.csv DATA.csv [PATTERN]

PATTERN is a regular expression for the observables to fit; by default the core set. Curves are left out. The logarithm of
each is taken as a quadratic in the parameters. A real analysis would put a Gaussian process and a posterior in place of this.
"""
import csv
import re
import sys

import numpy as np

CORE = r"dNch_deta|(dN_dy|mean_pT)_(pion|kaon|proton)|v[23]\{2\}"
scan_path, data_path, pattern = (sys.argv[1:] + [CORE])[:3]

scan = np.genfromtxt(scan_path, delimiter=",", names=True, deletechars="")
keys = [name for name in scan.dtype.names if "." in name]
with open(data_path) as file:
    rows = [row for row in csv.DictReader(line for line in file if not line.startswith("#")) if not row.get("x_name")]


def column_of(row):
    """v2{2} in 0-5% is the column v2_2_0_5."""
    name = re.sub(r"\W+", "_", row["observable"].replace("+", "_plus").replace("-", "_minus")).rstrip("_")
    return f"{name}_{float(row['cent_low']):g}_{float(row['cent_high']):g}".replace(".", "p")


rows = [row for row in rows if re.fullmatch(pattern, row["observable"]) and column_of(row) in scan.dtype.names]
if not rows:
    sys.exit(f"{data_path}: no row has an observable and a class of {scan_path}")
data = np.array([float(row["value"]) for row in rows])
errors = np.array([float(row["error"]) for row in rows]) / data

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
columns = [scan[column_of(row)] for row in rows]
response = np.array([fit(design[column > 0], np.log(column[column > 0])) for column in columns]).T

random = np.random.default_rng(0)
best = np.zeros(len(keys))
for spread in np.geomspace(1, 0.01, 30):
    tries = np.vstack([best, np.clip(best + spread * random.normal(size=(2000, len(keys))), -1, 1)])
    deviations = np.exp(terms(tries) @ response) / data - 1
    chi2 = np.mean((deviations / errors) ** 2, axis=1)
    best, deviation = tries[chi2.argmin()], deviations[chi2.argmin()]

print(f"{len(rows)} points; expected chi^2 per point {chi2.min():.2f}, rms {100 * np.sqrt(np.mean(deviation**2)):.1f}%")
print(" ".join(f"--set {key}={value:.4g}" for key, value in zip(keys, low + (best + 1) / 2 * (high - low))))
