// #include cuts
// #include particle
// The sums of w p_T^k e^(i n phi) over each selection of hadrons: src/hadrons/counting/selections.ts.

// `window` is a range of y, or else of sinh(eta). The counts begin at `at`: the hadrons of a single sample, and then for
// each group the sums for k < `powers` and n < `harmonics`.
struct Selection { pt: vec2f, window: vec2f, byRapidity: u32, at: u32, powers: u32, harmonics: u32 }
const SELECTIONS = 32u;
@group(0) @binding(10) var<uniform> selections: array<Selection, SELECTIONS>;

// `phase` is e^(i phi), and `speed` is p_T / m_T. In 2+1D `rapidity` is that of one of the hadron's boosts.
struct Candidate { job: u32, family: u32, pt: f32, phase: vec2f, speed: f32, rapidity: f32 }

fn turned(z: vec2f, by: vec2f) -> vec2f { return vec2f(z.x * by.x - z.y * by.y, z.x * by.y + z.y * by.x); }

// How often the hadron is within the range of rapidities `y` in one sample. A family's key places it among the `volume`
// samples; in 2+1D, on a periodic range of so many units of rapidity.
fn timesInSingleSample(c: Candidate, y: vec2f, volume: f32) -> f32 {
  let place = volume * (f32(c.family >> 8u) + 0.5) / 16777216.0;
  if (!INVARIANT) { return f32(place < 1.0); }
  let periods = floor((y - c.rapidity - place) / volume);
  return periods.y - periods.x;
}

fn addToSelection(c: Candidate, s: Selection) {
  let y = select(vec2f(arsinh(s.window.x * c.speed), arsinh(s.window.y * c.speed)), s.window, s.byRapidity != 0u);
  if (c.pt <= s.pt.x || c.pt >= s.pt.y || (!INVARIANT && (c.rapidity < y.x || c.rapidity >= y.y))) { return; }
  let talliesAt = jobs[c.job].talliesAt;
  let volume = jobs[c.job].firstVolume;
  if (volume > 0.0) { tally(talliesAt, s.at, timesInSingleSample(c, y, volume)); }
  var at = s.at + 1u + (c.family % GROUPS) * 2u * s.powers * s.harmonics;
  var weight = select(1.0, y.y - y.x, INVARIANT);
  for (var k = 0u; k < s.powers; k++) {
    var z = vec2f(weight, 0.0);
    for (var n = 0u; n < s.harmonics; n++) {
      tally(talliesAt, at, z.x);
      tally(talliesAt, at + 1u, z.y);
      z = turned(z, c.phase);
      at += 2u;
    }
    weight *= c.pt;
  }
}

// `wanted` has a bit for each selection.
fn addToSelections(c: Candidate, wanted: u32) {
  for (var left = wanted; left != 0u; left &= left - 1u) { addToSelection(c, selections[firstTrailingBit(left)]); }
}
