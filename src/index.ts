/// <reference types="@webgpu/types" preserve="true" />
// The public library. Everything here keeps working in later releases, so add to it deliberately.

export type { Config, ConfigInput } from "./config/schema.js";
export type { EnsembleOptions } from "./ensemble/plan.js";
export { InputError, RunError } from "./errors.js";
export type { ParticleList } from "./formats/for-others/oscar.js";
export type { Deposit } from "./formats/initial-states/deposits.js";
export type { HadronResults } from "./hadrons/particlise.js";
export type { SpectraTables } from "./hadrons/spectra/spectra.js";
export type { CellFields } from "./initial/fields.js";
export { type Distribution, match } from "./kinetic/matching.js";
export { type Gas, type Moments, moments } from "./kinetic/moments.js";
export { type QFunctions, qFunctions } from "./kinetic/q-functions.js";
export { HBARC, type Statistics } from "./kinetic/statistics.js";
export { buildTaylorTables, type TaylorTables } from "./kinetic/taylor-tables.js";
export type { MediumAtPoints } from "./library/medium-query.js";
export { resumeEvent, runEnsemble, runEvent } from "./library/run.js";
export { requestDevice, Simulation, type SimulationOptions, type Snapshot } from "./library/simulation.js";
export type { Symmetric, Vec3 } from "./math/tensor.js";
export { type DistributionBatch, type MomentsBatch, matchBatch, momentsBatch } from "./method/batch.js";
export type { HistoryRow } from "./observables/history.js";
export type { SurfaceElements } from "./observables/surface.js";
export type { EnsembleSummary, Safeguards, SourceReport, Summary } from "./report/summary.js";
export type { RunOptions, RunProgress } from "./run/controls.js";
