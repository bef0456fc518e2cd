"""Draws the figure of docs/off-diagonals.md from the output of off-diagonals.mjs.

    python3 examples/off-diagonals.py OUT_DIR FIGURE.png
"""
import csv
import sys
from pathlib import Path

import matplotlib.pyplot as plt

out = Path(sys.argv[1])
tables = {}
for kind in ("full", "diagonal"):
    with open(out / kind / "differential.csv") as file:
        tables[kind] = list(csv.DictReader(file))
classes = sorted({(float(row["cent_low"]), float(row["cent_high"])) for row in tables["full"]})
figure, axes = plt.subplots(1, len(classes), figsize=(3.6 * len(classes), 3.3), layout="constrained", squeeze=False)

for (low, high), axis in zip(classes, axes[0]):
    for kind, style, text in [("full", "-", "all six"), ("diagonal", "--", "diagonal only")]:
        for n, colour in [(2, "C3"), (3, "C2"), (4, "C0")]:
            rows = [row for row in tables[kind] if row["observable"] == f"v{n}{{2}}" and float(row["cent_low"]) == low]
            points = [(float(row["x"]), float(row["value"])) for row in rows if row["value"] and float(row["x"]) < 2.5]
            axis.plot(*zip(*points), style, color=colour, label=f"$v_{n}$, {text}")
    axis.set(title=f"{low:g}–{high:g}%, charged hadrons", xlabel="$p_T$ (GeV)")
axes[0][-1].legend(fontsize=8, loc="center left", bbox_to_anchor=(1, 0.5))
figure.savefig(sys.argv[2], dpi=110)
