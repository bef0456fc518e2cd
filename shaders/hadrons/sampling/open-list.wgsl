// #include lists
// Readies the dispatch that goes through a list, so that the host never has to learn its length.

// The pool holds the hadrons of `jobCount` draws, from `firstJob` on.
struct Opening { list: u32, firstJob: u32, jobCount: u32 }
@group(0) @binding(1) var<uniform> task: Opening;
@group(0) @binding(7) var<storage, read_write> nextRoom: Room;

// Every list but the pool is thereby spent. Where one has outgrown its room, the draws say so, and are done again.
@compute @workgroup_size(64)
fn openList(@builtin(local_invocation_index) lane: u32) {
  if (lane > 0u) { return; }
  let wanted = atomicLoad(&counters[task.list]);
  let count = min(wanted, select(nextRoom.capacity, nextRoom.tickets, task.list == LIST_TICKETS));
  nextRoom.count = count;
  nextRoom.groups = (count + 63u) / 64u;
  if (task.list != LIST_POOL) { atomicStore(&counters[task.list], 0u); }
  for (var job = 0u; job < task.jobCount && wanted > count; job++) { overflow(task.firstJob + job); }
}
