// #include jobs
// One dispatch of the hadrons' kernels. Those that read a surface take `count` rows of the draw `job`, of which the
// first is its element `first`. The others may need the number of their `step`, and for each draw its `Moment`.
// An element below `leastEnergy` is a part of the corona.
struct Task { job: u32, first: u32, count: u32, step: u32, inCascade: u32, leastEnergy: f32, @align(16) moments: array<Moment, JOBS> }

// One step of a draw's cascade. Space is wrapped onto `cells`, with the periods 1 / `perPeriod`, and shifted by a share
// of those. A cell's hadrons are split at random into `subcells`. A pair's chance is its sigma v times `chance`.
struct Moment { perPeriod: vec3f, time: f32, shift: vec3f, interval: f32, cells: vec3u, subcells: u32, chance: f32 }
@group(0) @binding(1) var<uniform> task: Task;
