import { markdownTable } from "../src/formats/tables/markdown.js";
import { describeHeader } from "./machine.js";
import type { Report } from "./report.js";
import type { StudyFigures } from "./studies.js";
import type { BenchReport } from "./suite.js";
import type { Repeated } from "./timing.js";
import { describeVerdict } from "./verdict.js";

const short = (x?: number): string =>
  x === undefined ? "-" : x < 1e-3 ? x.toExponential(1) : String(Number(x.toPrecision(3)));

function studyTable(s: StudyFigures): string {
  const { large_event: large } = s;
  return markdownTable([
    ["work", "cost"],
    [
      "a minimum-bias Pb+Pb event with 100,000 hadrons, cells of 0.3 fm",
      `${short(s.event_cpu_seconds)} CPU s, ${short(s.event_seconds)} s`,
    ],
    ["events a second", short(s.events_per_second)],
    [
      "round trips, dispatches and allocations for each",
      [s.calls.round_trips, s.calls.dispatches, s.calls.allocations].map(short).join(", "),
    ],
    ["read back, and uploaded", `${short(s.calls.bytes_read / 1e6)} MB, ${short(s.calls.bytes_uploaded / 1e6)} MB`],
    ["its files", `${short(s.event_bytes / 1000)} kB`],
    [
      "the host's own work for each",
      `${short(s.host_seconds)} s; ${short(s.host_seconds_with_hadrons)} s with hadrons`,
    ],
    ["100,000 hadrons, decayed and counted", `${short(s.hadron_cpu_seconds)} CPU s`],
    ["460,000 hadrons, rescattered", `${short(s.cascade_cpu_seconds)} CPU s`],
    ...s.reading.map(({ megabytes, seconds }) => [`reading ${short(megabytes)} MB of text`, `${short(seconds)} s`]),
    ...(large
      ? [
          [
            `3+1D Pb+Pb on ${large.cells.join(" x ")}, ${large.surface_elements} elements, with hadrons`,
            `${short(large.cpu_seconds)} CPU s, ${short(large.seconds)} s`,
          ],
        ]
      : []),
  ]);
}

function formatSuite({ event, steps, kernels, roofline, moments, ...report }: BenchReport): string {
  return [
    describeHeader(report).join("\n"),
    `One yard: ${short(report.yard_ns)} ns. All checks passed.`,
    ...(report.studies ? ["Studies:", studyTable(report.studies)] : []),
    "Whole steps, on grids full of fluid:",
    markdownTable([
      ["grid", "medium", "million cell-steps/s", "CPU ns per cell-step", "yards", "bytes per cell"],
      ...steps.map((s) => [
        s.cells.join(" x "),
        s.eos,
        short(s.cell_steps_per_second / 1e6),
        short(s.cpu_ns_per_cell_step),
        short(s.cpu_ns_per_cell_step && s.cpu_ns_per_cell_step / report.yard_ns),
        short(s.bytes_per_cell),
      ]),
    ]),
    ...(report.baryon_step_cost ? [`With baryons, a step costs ${short(report.baryon_step_cost)} times as much.`] : []),
    `Kernels alone in 3+1D, each with one load and store, by ${report.kernel_timer}:`,
    markdownTable([
      ["kernel", "medium", "ns per cell", "CPU ns per cell"],
      ...kernels.map((k) => [k.kernel, k.eos, short(k.ns), short(k.cpu_ns)]),
    ]),
    `Roofline, with the measured ${short(roofline.gigabytes_per_second)} GB/s and ${short(roofline.gigaflops)} Gflop/s:`,
    markdownTable([
      ["grid", "medium", "bytes", "flops", "bound by", "share reached"],
      ...roofline.steps.map((s) => [
        s.cells.join(" x "),
        s.eos,
        s.bytes,
        s.flops,
        s.bound,
        `${Math.round(100 * s.share)}%`,
      ]),
    ]),
    "All moments of one distribution, to 1e-4 of E:",
    markdownTable([
      ["alpha_min/alpha_max", "tables, ns", "error", "quadrature, ns", "error", "points", "gain"],
      ...moments.map(({ anisotropy, tables, quadrature }) => [
        anisotropy,
        short(tables.ns),
        short(tables.error),
        short(quadrature.ns),
        short(quadrature.error),
        quadrature.points,
        short(quadrature.ns / tables.ns),
      ]),
    ]),
    "One Pb+Pb event with its surface and files, start-up included:",
    markdownTable([
      ["grid", "steps", "surface elements", "s to the first step", "s in all", "CPU s"],
      [
        event.cells.join(" x "),
        event.steps,
        event.surface_elements,
        short(event.seconds_to_first_step),
        short(event.seconds),
        short(event.cpu_seconds),
      ],
    ]),
  ].join("\n\n");
}

const row = (name: string, figure?: Repeated, unit = 1): string[][] =>
  figure
    ? [
        [
          name,
          ...[figure.median, figure.least, figure.greatest].map((x) => short(x / unit)),
          `${Math.round(100 * figure.spread)}%`,
        ],
      ]
    : [];

function formatReport({ doctor, rates, batch, event_3d: event, warnings, ...header }: Report): string {
  const failures = doctor.checks.filter(({ passed }) => !passed);
  const rows = [
    ...(rates?.grids ?? []).flatMap(({ cells, cell_steps_per_second: rate }) =>
      row(`million cell-steps/s on ${cells.join(" x ")}`, rate, 1e6),
    ),
    ...row(`events a second, in a batch of ${batch?.events}`, batch?.events_per_second),
    ...row(`a 3+1D event on ${event?.cells.join(" x ")}, s`, event?.seconds),
    ...row("of that, the device, s", event?.device_seconds),
    ...row("of that, the host alone, s", event?.host_seconds),
    ...row("its CPU s on the device", event?.device_cpu_seconds),
    ...row("its CPU s on the host", event?.host_cpu_seconds),
  ];
  return [
    describeHeader(header).join("\n"),
    doctor.passed ? `doctor: all ${doctor.checks.length} checks passed.` : failures.map(describeVerdict).join("\n"),
    ...(rates ? [markdownTable([["measurement", "median", "least", "greatest", "spread"], ...rows])] : []),
    ...(rates && !rates.levelled_off ? ["The rate had not levelled off on the largest grid."] : []),
    ...warnings.map((warning) => `warning: ${warning}`),
  ].join("\n\n");
}

/** As Markdown, ready to paste. */
export const formatResults = (results: BenchReport | Report): string =>
  "doctor" in results ? formatReport(results) : formatSuite(results);
