// #include grid
// Each event has its own clock: in one round of dispatches, its step from `time` to `time + interval`.
// `orders` has a bit for each thing that the round does for it; src/solver/round.ts names them.
struct Clock { time: f32, interval: f32, step: u32, orders: u32 }

// One dispatch, for the events in the first `slots`, on the list of active tiles from `first` on. A kernel that serves
// only one event takes `slot`, and the items from `first` up to `last`.
struct Task { first: u32, last: u32, slot: u32, slots: u32, pieceGroups: u32, @align(16) clocks: array<Clock, SLOTS> }
@group(0) @binding(1) var<uniform> task: Task;

var<private> clock: Clock;

fn enter(chosen: u32) {
  useGrid(chosen);
  clock = task.clocks[chosen];
}

fn ordered(order: u32) -> bool { return (clock.orders & order) != 0u; }
