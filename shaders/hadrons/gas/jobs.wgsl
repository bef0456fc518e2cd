// The most draws that share a pool of hadrons.
const JOBS = 16u;
