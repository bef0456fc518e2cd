import type { ColourScale } from "../plots/specs.js";

const signed = (label: string, limit: number): ColourScale => ({ label, range: [-limit, limit], palette: "diverging" });

/** In the order of `fieldOf` in shaders/page/slice.wgsl. P is the mean pressure. */
export const fieldScales = (peakTemperature: number): (ColourScale & { name: string })[] => [
  {
    name: "Temperature",
    label: "Temperature (GeV)",
    range: [0, Math.ceil(20 * peakTemperature) / 20],
    palette: "heat",
  },
  { name: "Flow", label: "Flow speed (c)", range: [0, 1], palette: "speed" },
  { name: "PL/PT", label: "P_L/P_T", range: [0, 2], palette: "diverging" },
  { name: "Pxy", ...signed("P_xy/P", 0.4) },
  { name: "Pxz", ...signed("P_xz/P", 0.1) },
  { name: "Pyz", ...signed("P_yz/P", 0.1) },
  { name: "Bulk pressure", ...signed("Bulk pressure Π/P", 0.4) },
  { name: "Baryons", label: "Baryon density (fm⁻³)", range: [0, 0.6], palette: "speed" },
];
