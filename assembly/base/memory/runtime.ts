// Stands in for the AssemblyScript runtime: asconfig.json routes `new` and `heap.alloc` to the arena's `allocate`.
import "./arena";
