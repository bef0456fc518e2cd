// One dispatch: the step from `time` to `time + interval`, on the part [first, last) of its list or grid.
struct Clock {
  time: f32,
  interval: f32,
  step: u32,
  first: u32,
  last: u32,
  record: u32,
  coldOnly: u32,
  stopWhenCold: u32,
  surfaceCapacity: u32,
  pieceGroups: u32,
  gaining: u32,
}
@group(0) @binding(1) var<uniform> clock: Clock;
