// Stored runs are parsed with this schema too, so it may only ever accept more. New limits belong in the checks.

import { z } from "zod";
import type { RowLayout } from "../formats/surface-rows.js";
import { rowLayout } from "../formats/surface-rows.js";
import { ensembleSection } from "./ensemble.js";
import { freezeoutSection } from "./freezeout.js";
import { gridSection, safeguardsSection, timeSection } from "./grid.js";
import { hadronsSection } from "./hadrons.js";
import { initialSection } from "./initial.js";
import { isQcd, mediumSection } from "./medium.js";
import { outputSection } from "./output.js";
import { polarisationSection } from "./polarisation.js";
import { dileptonsSection, photonsSection } from "./radiation.js";
import { sourceSection } from "./source.js";
import { spectraSection } from "./spectra.js";

export const configSchema = z.strictObject({
  grid: gridSection.prefault({}),
  time: timeSection.prefault({}),
  medium: mediumSection.prefault({}),
  initial: initialSection,
  source: sourceSection.optional(),
  freezeout: freezeoutSection.prefault({}),
  spectra: spectraSection.optional(),
  hadrons: hadronsSection.optional(),
  polarisation: polarisationSection.optional(),
  dileptons: dileptonsSection.optional(),
  photons: photonsSection.optional(),
  output: outputSection.prefault({}),
  safeguards: safeguardsSection.prefault({}),
  ensemble: ensembleSection.optional(),
});

/** What a user writes: the sections of the TOML file. */
export type ConfigInput = z.input<typeof configSchema>;
/** The same with its defaults. */
export type Config = z.output<typeof configSchema>;

/** The QCD media emit the hadron gas. A gas of constant mass gives its spectra the distribution of its own particles. */
export const needsHadronGas = ({ hadrons, spectra, polarisation, medium }: Config): boolean =>
  Boolean(hadrons ?? polarisation) || (isQcd(medium) && (spectra !== undefined || medium.baryons));

/** What the elements of its surface carry. */
export const rowLayoutOf = ({ medium, polarisation }: Config): RowLayout =>
  rowLayout({ baryons: medium.baryons, gradients: polarisation !== undefined });
