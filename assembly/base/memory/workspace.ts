import { zeroed } from "./block";
import { List } from "./list";
import { Records } from "./records";

/** The planners that take turns with the workspace. */
export enum Owner {
  /** The constraint rows of one Gauss-Newton step. */
  CorridorQp,
  /** A detour's visibility graph, until its way has been handed to the QP. */
  DetourGraph,
  /** A manoeuvre's obstacles, search trees and trajectories, while the route is set aside. */
  Maneuver,
  Count,
}

/**
 * Memory that the planners share, as they never need it at the same time. At start each reserves its arrays, which
 * overlie the others'. A planner claims it before it begins, and whatever the last owner left in it is then gone.
 */
@final
@unmanaged
export class Workspace {
  private owner: Owner = Owner.Count;
  private readonly base: usize;
  private readonly reserved: List<i32> = new List<i32>(Owner.Count);

  constructor(private readonly bytes: i32) {
    this.base = zeroed(<usize>bytes);
    for (let i = 0; i < Owner.Count; i++) this.reserved.push(0);
  }

  /** Returns an address. Like the arena, it traps if there is no room. */
  reserve(owner: Owner, bytes: i32): usize {
    const at = this.reserved.at(owner);
    if (bytes > this.bytes - at) unreachable();
    this.reserved.put(owner, at + bytes);
    return this.base + <usize>at;
  }

  records<T>(owner: Owner, capacity: i32): Records<T> {
    return new Records<T>(capacity, this.reserve(owner, capacity * <i32>Records.stride<T>()));
  }

  claim(owner: Owner): void {
    this.owner = owner;
  }

  /** Call before going on with earlier work. Planning on another's data could steer anywhere, so that traps. */
  confirm(owner: Owner): void {
    if (this.owner != owner) unreachable();
  }
}
