// Stands in for the AssemblyScript runtime (see asconfig.json). Anything exported here would become a Wasm export.
import { allocate } from "./arena";

/** What `new` and `heap.alloc` call. */
// @ts-expect-error: AssemblyScript allows decorators on functions.
@global
// eslint-disable-next-line @typescript-eslint/no-unused-vars
function __alloc(bytes: usize): usize {
  return allocate(bytes);
}
