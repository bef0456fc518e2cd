"""Draws the figure of docs/off-diagonals.md from the output of off-diagonals.mjs.

Usage: python3 off-diagonals.py OUT_DIR FIGURE.png
"""
import json
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

out = Path(sys.argv[1])
events = sorted(folder.name[: -len("-full")] for folder in out.glob("*-full"))
figure, axes = plt.subplots(1, 1 + len(events), figsize=(4 * (1 + len(events)), 3.3), layout="constrained")


def table(folder, name):
    return np.genfromtxt(out / folder / name, delimiter=",", names=True, dtype=None, encoding="utf8")


for event, axis in zip(events, axes[1:]):
    initial = json.loads((out / f"{event}-full/summary.json").read_text())["config"]["initial"]
    label = f"{initial['projectile']}+{initial['target']}"
    history = table(f"{event}-full", "history.csv")
    axes[0].plot(history["time"], history["off_diagonal"], label=label)
    for kind, style, text in [("full", "-", "all six"), ("diagonal", "--", "diagonal only")]:
        rows = table(f"{event}-{kind}", "spectra.csv")
        rows = rows[(rows["species"] == "pion") & (rows["pt"] < 3)]
        for n, colour in [(2, "C3"), (3, "C2")]:
            axis.plot(rows["pt"], rows[f"v{n}"], style, color=colour, label=f"$v_{n}$, {text}")
    axis.set(title=f"{label}, pions", xlabel="$p_T$ (GeV)")
    axis.legend()

axes[0].set(title="Off-diagonal over mean pressure", xlabel=r"$\tau$ (fm)")
axes[0].legend()
figure.savefig(sys.argv[2], dpi=110)
