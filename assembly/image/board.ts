// The module's one import. This file's name is the name that it is imported under.

/** Copies part of the route image into the module's memory. */
export declare function readImage(offset: i32, address: usize, bytes: i32): void;
