import { zeroed } from "./block";

/** A bounded list of integers or of references to unmanaged objects. */
@final
@unmanaged
export class List<T> {
  length: i32 = 0;
  private readonly base: usize;

  constructor(readonly capacity: i32) {
    this.base = zeroed(<usize>capacity * sizeof<T>());
  }

  @inline
  get isFull(): bool {
    return this.length == this.capacity;
  }

  @inline
  at(index: i32): T {
    assert(<u32>index < <u32>this.length);
    return load<T>(this.base + <usize>index * sizeof<T>());
  }

  @inline
  put(index: i32, value: T): void {
    assert(<u32>index < <u32>this.length);
    store<T>(this.base + <usize>index * sizeof<T>(), value);
  }

  /** Appends the value, unless the list is full. */
  push(value: T): void {
    if (this.isFull) return;
    this.length++;
    this.put(this.length - 1, value);
  }

  remove(index: i32): void {
    for (let i = index + 1; i < this.length; i++) this.put(i - 1, this.at(i));
    this.length--;
  }
}
