"""Draws the cascade's cross sections, for docs/rescattering.md. From the project's root:

    python3 scripts/plot-cross-sections.py docs/images/cross-sections.png
"""
import json
import subprocess
import sys

import matplotlib.pyplot as plt
import numpy as np

PANELS = [
    ((0.28, 1.6), {r"$\pi^+ \pi^-$": (211, -211), r"$K^+ \pi^-$": (321, -211), r"$\pi^+ \pi^+$": (211, 211)}),
    ((1.08, 2.2), {r"$\pi^+ p$": (211, 2212), r"$\pi^- p$": (-211, 2212), r"$K^- p$": (-321, 2212)}),
    ((1.88, 3.0), {r"$\bar p p$": (-2212, 2212), r"$p p$": (2212, 2212)}),
]
ON_THE_DEVICE = """
import { requestDevice } from "ahydro";
import { crossSections } from "./dist/bench/cross-sections.js";
import { loadGas } from "./dist/src/hadrons/gas/load-gas.js";
const device = await requestDevice();
console.log(JSON.stringify(await crossSections(device, await loadGas(), ...JSON.parse(process.argv[1]))));
device.destroy();
"""

figure, axes = plt.subplots(1, len(PANELS), figsize=(10.5, 3.2), layout="constrained")
for axis, (span, pairs) in zip(axes, PANELS):
    masses = np.linspace(*span, 400)
    question = json.dumps([list(pairs.values()), masses.tolist()])
    answer = subprocess.run(["node", "--input-type=module", "-e", ON_THE_DEVICE, question], capture_output=True, check=True)
    for label, totals in zip(pairs, np.array(json.loads(answer.stdout))):
        axis.plot(masses[totals > 0], totals[totals > 0], label=label)
    axis.set(xlabel=r"$\sqrt{s}$ (GeV)", ylabel=r"$\sigma$ (mb)", ylim=(0, None))
    axis.legend()
figure.savefig(sys.argv[1], dpi=100)
