/** A small lumpy fireball with true vacuum around it, about 2 fm in radius. */
export function lumps(x, y, eta = 0) {
  const bump = (x0, y0, width, height) => height * Math.exp(-((x - x0) ** 2 + (y - y0) ** 2) / (2 * width * width));
  const E =
    (bump(0.7 + 0.1 * eta, 0.2, 0.6, 9) + bump(-0.6, 0.6, 0.55, 6) + bump(-0.2, -0.8, 0.6, 7)) *
    Math.exp((-eta * eta) / 2);
  return { E: E > 1e-4 ? E : 0 };
}

/** A small Glauber event that takes a moment. */
export const SMALL_EVENT = `
[grid]
spacing = [0.25, 0.25, 0.3]
[initial]
type = "glauber"
projectile = "O"
target = "O"
impact_parameter = 3.0
seed = 2
[output]
snapshots = [0.5, 1.5]
`;

/** Two classes of four such events, with hadrons. */
export const SMALL_STUDY = `
[grid]
spacing = [0.4, 0.4, 1]
[initial]
type = "glauber"
projectile = "O"
target = "O"
centrality_sample = 1000
[hadrons]
samples = 100
[ensemble]
events_per_class = 4
centrality = [0, 20, 60]
keep = "observables"
`;
