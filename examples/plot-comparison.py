"""Draws what `ahydro compare` found, with a row of panels for each ensemble: against centrality, or in 3+1D against eta.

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


def draw_curve(rows, top, bottom, label, colour):
    column = lambda name: np.array([float(row[name]) for row in rows])
    x = column("x") if rows[0]["x_name"] else (column("cent_low") + column("cent_high")) / 2
    data, data_error, model, model_error = map(column, ["data", "data_error", "model", "model_error"])
    top.errorbar(x, data, data_error, fmt="o", color=colour, markersize=3.5, linewidth=1)
    top.plot(x, model, color=colour, label=label)
    top.fill_between(x, model - model_error, model + model_error, color=colour, alpha=0.2, linewidth=0)
    bottom.errorbar(x, model / data, np.hypot(data_error, model_error) / abs(data), color=colour, elinewidth=0.5)


def panels_of(points):
    """The label of the x axis, and each panel's rows by their curve."""
    against_eta = {}
    for row in points:
        if (row["observable"], row["x_name"]) == ("dNch_deta", "eta"):
            against_eta.setdefault(f"{row['cent_low']}–{row['cent_high']}%", []).append(row)
    if against_eta:
        return r"$\eta$", {r"$dN_{ch}/d\eta$": against_eta}
    panels = {}
    for title, curves in PANELS.items():
        for name, label in curves.items():
            rows = [row for row in points if row["observable"] == name and not row["x_name"]]
            if rows:
                panels.setdefault(title, {})[label] = rows
    return "Centrality (%)", panels


folders = [Path(name) for name in sys.argv[2:]]
figure = plt.figure(figsize=(11, 4.2 * len(folders)), layout="constrained")
for folder, part in zip(folders, figure.subfigures(len(folders), 1, squeeze=False)[:, 0]):
    with open(folder / "comparison.csv") as file:
        x_label, panels = panels_of(list(csv.DictReader(file)))
    axes = part.subplots(2, len(panels), sharex=True, height_ratios=[3, 1], squeeze=False)
    for (title, curves), top, bottom in zip(panels.items(), *axes):
        for n, (label, rows) in enumerate(curves.items()):
            draw_curve(rows, top, bottom, label, f"C{n}")
        top.set(ylabel=title, yscale="log" if title == "Yield" else "linear")
        top.legend(fontsize=8)
        bottom.axhspan(0.9, 1.1, color="0.9")
        bottom.set(xlabel=x_label, ylabel="model / data", ylim=(0.5, 1.5))
    credits = dict.fromkeys(row["credit"] for curves in panels.values() for rows in curves.values() for row in rows)
    part.suptitle(f"{folder.name}. Lines: ahydro. Points: {'; '.join(credits)}", fontsize=9, wrap=True)
figure.savefig(sys.argv[1], dpi=100)
