// #include selections
// #include species
// Counts hadrons as a detector would, into the tallies that src/hadrons/counting/tallies.ts lays out.
//
// In 3+1D a hadron is within a window or not. A boost-invariant hadron stands for all its boosts, so its weight is the
// range of rapidities at which it would be within the window, and none is lost to a cut.

// For each tenth of a GeV, the bin of the spectra and that of the flow.
const TENTHS = 51u;
@group(0) @binding(9) var<uniform> binsByTenth: array<vec4u, TENTHS>;

// What the sums take from a hadron. Each decay chain belongs to one of GROUPS groups, which are independent of each other.
struct Track { talliesAt: u32, pt: f32, phase: vec2f, group: u32, spectrumBin: u32, flowBin: u32 }

// These counts have 32 bits, for values of at most 1.
fn addNarrow(at: u32, value: f32) { atomicAdd(&counters[at], u32(i32(round(value * NARROW_SCALE)))); }

// Q_n = sum w e^(i n phi), for n = 0 to 6; and then sum w p_T, in units of FLOW_PT_UNIT.
fn addFlow(t: Track, row: u32, weight: f32) {
  var at = t.talliesAt + TALLY_FLOW + (row * GROUPS + t.group) * FLOW_WORDS;
  addNarrow(at, weight);
  var z = vec2f(weight, 0.0);
  for (var n = 0; n < 6; n++) {
    z = turned(z, t.phase);
    addNarrow(at + 1u, z.x);
    addNarrow(at + 2u, z.y);
    at += 2u;
  }
  addNarrow(at + 1u, weight * min(t.pt / FLOW_PT_UNIT, 1.0));
}

// Kind 0 is all charged hadrons. A spectrum's bins hold w / p_T.
fn addToKind(t: Track, kind: u32, weight: f32) {
  let at = TALLY_KINDS + kind * KIND_TALLIES;
  tally(t.talliesAt, at, weight);
  tally(t.talliesAt, at + 1u, weight * t.pt);
  tally(t.talliesAt, at + 2u + t.spectrumBin, weight / t.pt);
}

fn binOfRapidity(y: f32) -> u32 { return u32(clamp(floor((y - FIRST_ETA) / ETA_STEP), -1.0, f32(ETA_BINS)) + 1.0); }

// `counted` - 1 is 2 f for the particle of family f, and 2 f + 1 for its antiparticle.
fn addIdentified(t: Track, counted: u32, rapidity: f32) {
  if (!INVARIANT && counted <= 6u) {
    let at = TALLY_BY_RAPIDITY + 2u * ((counted - 1u) * (ETA_BINS + 2u) + binOfRapidity(rapidity));
    tally(t.talliesAt, at, 1.0);
    tally(t.talliesAt, at + 1u, t.phase.x);
  }
  if (abs(rapidity) >= cuts.rapidity) { return; }
  addToKind(t, counted, 1.0);
  let family = (counted - 1u) >> 1u;
  let row = select(FLOW_ROW_RARE + family - 3u, (family + 1u) * FLOW_BINS + t.flowBin, family < 3u);
  if (family < FAMILIES_WITH_FLOW && counted != ANTI_LAMBDA) { addFlow(t, row, 1.0); }
}

// `sinhEta` is that of its pseudorapidity, and `speed` is p_T / m_T. Weights within `flow_eta` are over its width.
fn addCharged(t: Track, sinhEta: f32, speed: f32) {
  tally(t.talliesAt, TALLY_CHARGED, select(f32(abs(sinhEta) < cuts.sinhEta), 2.0 * arsinh(cuts.sinhEta * speed), INVARIANT));
  if (!INVARIANT) {
    let bin = binOfRapidity(arsinh(sinhEta));
    tally(t.talliesAt, TALLY_BY_ETA + 2u * bin, 1.0);
    if (t.pt > cuts.flowPt.x && t.pt < cuts.flowPt.y) {
      let at = t.talliesAt + TALLY_FLOW_BY_ETA + (bin * GROUPS + t.group) * ETA_FLOW_WORDS;
      let second = turned(t.phase, t.phase);
      let third = turned(second, t.phase);
      addNarrow(at, 1.0);
      addNarrow(at + 1u, second.x);
      addNarrow(at + 2u, second.y);
      addNarrow(at + 3u, third.x);
      addNarrow(at + 4u, third.y);
    }
    if (abs(sinhEta) >= cuts.sinhFlowEta) { return; }
  }
  let weight = select(1.0, arsinh(cuts.sinhFlowEta * speed) / cuts.flowEta, INVARIANT);
  addToKind(t, 0u, weight);
  addFlow(t, t.flowBin, weight);
}

// Over all its boosts, a hadron's E sin(theta) adds up to p_T for each unit of eta.
fn addTransverseEnergy(t: Track, sinhEta: f32, energy: f32) {
  if (INVARIANT) {
    tally(t.talliesAt, TALLY_TRANSVERSE, t.pt);
    return;
  }
  let transverse = energy * inverseSqrt(1.0 + sinhEta * sinhEta);
  tally(t.talliesAt, TALLY_BY_ETA + 2u * binOfRapidity(arsinh(sinhEta)) + 1u, transverse);
  if (abs(sinhEta) < cuts.sinhEtEta) { tally(t.talliesAt, TALLY_TRANSVERSE, transverse); }
}

@compute @workgroup_size(64)
fn countHadrons(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= room.count) { return; }
  let h = hadronAt(id.x);
  let fate = fateOf(h.label);
  let s = loadSpecies(kindOf(h.label));
  // omega -> 3 pi goes by a rho far below its pole, which no detector would find in the peak.
  let standIn = fate == DECAYED && h.width > 0.0 && h.parent != 0u && loadSpecies(h.parent - 1u).greatestMass < s.mass + 0.1;
  if (fate == GONE || standIn || (RESCATTERING && isSpoiled(id.x))) { return; }
  let talliesAt = jobs[jobOf(h.label)].talliesAt;
  let pt = max(length(h.momentum.xy), 1e-6);
  let mt = sqrt(pt * pt + h.mass * h.mass);
  let bins = binsByTenth[u32(min(10.0 * pt, f32(TENTHS - 1u)))];
  let t = Track(talliesAt, pt, h.momentum.xy / pt, h.key.y % GROUPS, bins.x, bins.y);
  let rapidity = select(rapidityOf(h.momentum, mt, h.position.w), 0.0, INVARIANT);
  let up = exp(rapidity);
  let sinhEta = 0.5 * (up - 1.0 / up) * mt / pt;

  if (fate != DECAYED) {
    tally(talliesAt, TALLY_COUNT, 1.0);
    if (!TALLIES_AT_SURFACE) { tallyFour(talliesAt, TALLY_EMITTED, labMomentum(h)); }
    if (BARYONS) {
      tally(talliesAt, TALLY_NET, f32(s.baryon));
      tally(talliesAt, TALLY_NET + 1u, f32(s.strangeness));
      tally(talliesAt, TALLY_NET + 2u, f32(s.charge));
    }
    if (fate == UNDECAYED) { tally(talliesAt, TALLY_UNDECAYED, 1.0); }
    if (fate == FINAL && h.mass < s.decaysBelow) { tally(talliesAt, TALLY_PENDING, 1.0); }
  }
  // Where only protons keep their feed-down, all else is counted as if weak decays had not happened.
  let counted = s.counted;
  let subtracted = ONLY_PROTONS_FED && h.weak != 0u;
  if (counted != 0u && (!subtracted || ((counted - 1u) >> 1u) == 2u)) { addIdentified(t, counted, rapidity); }
  let primary = !subtracted && (fate != DECAYED || (ONLY_PROTONS_FED && s.weak != 0u));
  let wanted = select(0u, SELECTIONS_OF_CUTS, primary) | select(0u, ~SELECTIONS_OF_CUTS, fate != DECAYED);
  let candidate = Candidate(jobOf(h.label), h.key.y, pt, t.phase, pt / mt, rapidityOf(h.momentum, mt, h.position.w));
  addToSelections(candidate, wanted & s.selections);
  if (!primary) { return; }
  addTransverseEnergy(t, sinhEta, 0.5 * (up + 1.0 / up) * mt);
  if (s.charge != 0) { addCharged(t, sinhEta, pt / mt); }
}
