"""Draws the closure against the exact Boltzmann equation, for docs/validation.md. From the project's root:

    python3 scripts/plot-boltzmann.py docs/images/boltzmann.png
"""
import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import h5py
import matplotlib.pyplot as plt
import numpy as np

CONFIG = """
grid = { cells = [110, 128, 1], spacing = [0.15, 0.15, 1] }
time = { start = 0.2, end = 4.0 }
medium = { eos = "conformal" }
initial = { type = "fields", file = "ellipse.h5" }
"""

exact = np.genfromtxt("test/reference/boltzmann-ellipse.csv", delimiter=",", names=True, skip_header=2)
x, y = np.meshgrid(0.15 * (np.arange(110) - 54.5), 0.15 * (np.arange(128) - 63.5))
figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.6), layout="constrained")

with TemporaryDirectory() as name:
    folder = Path(name)
    (folder / "run.toml").write_text(CONFIG)
    with h5py.File(folder / "ellipse.h5", "w") as file:
        file["energy_density"] = 60 * np.exp(-(x**2) / 2 - y**2 / 4.5)[None]
    for n, eta_over_s in enumerate(np.unique(exact["eta_over_s"])):
        out = folder / str(n)
        command = ["npx", "ahydro", "run", folder / "run.toml", "--out", out, "--set", f"medium.eta_over_s={eta_over_s}"]
        subprocess.run(command, check=True)
        history = np.genfromtxt(out / "history.csv", delimiter=",", names=True)
        opacity = json.loads((out / "summary.json").read_text())["opacity"]
        points = exact[exact["eta_over_s"] == eta_over_s]
        for axis, column in [(left, "transverse_energy"), (right, "momentum_anisotropy")]:
            axis.plot(history["time"], history[column], color=f"C{n}", label=f"opacity {opacity:.2g}")
            axis.plot(points["time"], points[column], "o", color=f"C{n}", markersize=4)

left.set(xlabel=r"$\tau$ (fm)", ylabel="Transverse energy (GeV)")
right.set(xlabel=r"$\tau$ (fm)", ylabel="Momentum anisotropy")
right.legend(fontsize=8)
figure.suptitle("Lines: ahydro. Points: the exact Boltzmann equation", fontsize=10)
figure.savefig(sys.argv[1], dpi=100)
