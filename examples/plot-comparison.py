"""Draws what `ahydro compare` found, with a row of panels for each ensemble.

    python3 examples/plot-comparison.py FIGURE.png STUDY_DIR...
"""
import csv
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

SPECIES = {"pion": r"$\pi^\pm$", "kaon": r"$K^\pm$", "proton": r"$p + \bar p$"}
PANELS = {
    "Yield": {"dNch_deta": r"$dN_{ch}/d\eta$", **{f"dN_dy_{name}": label for name, label in SPECIES.items()}},
    r"$\langle p_T \rangle$ (GeV)": {f"mean_pT_{name}": label for name, label in SPECIES.items()},
    "Flow": {f"v{n}{{2}}": rf"$v_{n}\{{2\}}$" for n in (2, 3, 4)},
}


def draw(rows, top, bottom, label, colour):
    column = lambda name: np.array([float(row[name]) for row in rows])
    x = (column("cent_low") + column("cent_high")) / 2
    data, data_error, model, model_error = map(column, ["data", "data_error", "model", "model_error"])
    top.errorbar(x, data, data_error, fmt="o", color=colour, markersize=3.5)
    top.plot(x, model, color=colour, label=label)
    top.fill_between(x, model - model_error, model + model_error, color=colour, alpha=0.2, linewidth=0)
    bottom.errorbar(x, model / data, np.hypot(data_error, model_error) / abs(data), color=colour, linewidth=1)


folders = [Path(name) for name in sys.argv[2:]]
figure = plt.figure(figsize=(11, 4.2 * len(folders)), layout="constrained")
for folder, part in zip(folders, figure.subfigures(len(folders), 1, squeeze=False)[:, 0]):
    with open(folder / "comparison.csv") as file:
        points = [row for row in csv.DictReader(file) if not row["x_name"]]
    axes = part.subplots(2, len(PANELS), sharex=True, height_ratios=[3, 1])
    credits = {}
    for (title, curves), top, bottom in zip(PANELS.items(), *axes):
        for n, (observable, label) in enumerate(curves.items()):
            rows = [row for row in points if row["observable"] == observable]
            credits.update(dict.fromkeys(row["credit"] for row in rows))
            if rows:
                draw(rows, top, bottom, label, f"C{n}")
        top.set(ylabel=title, yscale="log" if title == "Yield" else "linear")
        if top.get_legend_handles_labels()[0]:
            top.legend(fontsize=8)
        bottom.axhspan(0.9, 1.1, color="0.9")
        bottom.set(xlabel="Centrality (%)", ylabel="model / data", ylim=(0.65, 1.35))
    part.suptitle(f"{folder.name}. Lines: ahydro. Points: {'; '.join(credits)}", fontsize=9, wrap=True)
figure.savefig(sys.argv[1], dpi=100)
