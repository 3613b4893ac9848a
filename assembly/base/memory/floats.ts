import { unwritten, zeroed } from "./block";

/**
 * A run of f32 values. It is a bare address, so `from` makes a view for free and the owner knows the length.
 * The kernels are unrolled because they carry most of the solver's work.
 */
@final
@unmanaged
export class Floats {
  [key: number]: f32;

  constructor(length: i32) {
    return changetype<Floats>(zeroed((<usize>length) << 2));
  }

  /** For an owner that writes each value before it reads it. */
  static unwritten(length: i32): Floats {
    return changetype<Floats>(unwritten((<usize>length) << 2));
  }

  @inline
  @operator("[]")
  get(index: i32): f32 {
    return load<f32>(changetype<usize>(this) + ((<usize>index) << 2));
  }

  @inline
  @operator("[]=")
  set(index: i32, value: f32): void {
    store<f32>(changetype<usize>(this) + ((<usize>index) << 2), value);
  }

  /** The same storage, starting at `index`. */
  @inline
  from(index: i32): Floats {
    return changetype<Floats>(changetype<usize>(this) + ((<usize>index) << 2));
  }

  clear(count: i32): void {
    let to = this.from(0);
    for (; count >= 4; count -= 4, to = to.from(4)) {
      to[3] = 0;
      to[2] = 0;
      to[1] = 0;
      to[0] = 0;
    }
    for (let i = 0; i < count; i++) to[i] = 0;
  }

  /** The source may overlap it from above. */
  copy(source: Floats, count: i32): void {
    let to = this.from(0);
    for (; count >= 4; count -= 4, to = to.from(4), source = source.from(4)) to.copy4(source);
    for (let i = 0; i < count; i++) to[i] = source[i];
  }

  @inline
  copy4(source: Floats): void {
    this[0] = source[0];
    this[1] = source[1];
    this[2] = source[2];
    this[3] = source[3];
  }

  @inline
  set4(a: f32, b: f32, c: f32, d: f32): void {
    this[0] = a;
    this[1] = b;
    this[2] = c;
    this[3] = d;
  }

  /** this = factor * source */
  copyScaled(factor: f32, source: Floats, count: i32): void {
    let to = this.from(0);
    for (; count >= 4; count -= 4, to = to.from(4), source = source.from(4)) {
      to[3] = factor * source[3];
      to[2] = factor * source[2];
      to[1] = factor * source[1];
      to[0] = factor * source[0];
    }
    for (let i = 0; i < count; i++) to[i] = factor * source[i];
  }

  /** How many of the first `count` are zero before one is not. */
  leadingZeros(count: i32): i32 {
    let zeros = 0;
    for (; zeros + 4 <= count; zeros += 4) {
      const four = this.from(zeros);
      if (reinterpret<i32>(four[3]) | reinterpret<i32>(four[2]) | reinterpret<i32>(four[1]) | reinterpret<i32>(four[0]))
        break;
    }
    while (zeros < count && this[zeros] == 0) zeros++;
    return zeros;
  }

  scale(factor: f32, count: i32): void {
    for (let i = 0; i < count; i++) this[i] *= factor;
  }

  maxMagnitude(count: i32): f32 {
    let largest: f32 = 0;
    for (let i = 0; i < count; i++) {
      const magnitude = abs(this[i]);
      if (magnitude > largest) largest = magnitude;
    }
    return largest;
  }

  @inline
  dot4(other: Floats): f32 {
    return this[3] * other[3] + this[2] * other[2] + this[1] * other[1] + this[0] * other[0];
  }

  dot(other: Floats, count: i32): f32 {
    let sum: f32 = 0;
    let own = this.from(0);
    for (; count >= 8; count -= 8, own = own.from(8), other = other.from(8)) {
      sum += own[7] * other[7] + own[6] * other[6] + own[5] * other[5] + own[4] * other[4] + own.dot4(other);
    }
    if (count >= 4) {
      sum += own.dot4(other);
      count -= 4;
      own = own.from(4);
      other = other.from(4);
    }
    for (let i = 0; i < count; i++) sum += own[i] * other[i];
    return sum;
  }

  sumOfSquares(count: i32): f32 {
    let sum: f32 = 0;
    let own = this.from(0);
    for (; count >= 8; count -= 8, own = own.from(8)) sum += own.from(4).dot4(own.from(4)) + own.dot4(own);
    for (let i = 0; i < count; i++) sum += own[i] * own[i];
    return sum;
  }

  /** this += factor * other */
  addScaled(factor: f32, other: Floats, count: i32): void {
    let to = this.from(0);
    for (; count >= 4; count -= 4, to = to.from(4), other = other.from(4)) {
      to[3] += factor * other[3];
      to[2] += factor * other[2];
      to[1] += factor * other[1];
      to[0] += factor * other[0];
    }
    for (let i = 0; i < count; i++) to[i] += factor * other[i];
  }
}

/** A triangular matrix without its zeros: line k holds k + 1 values. */
@final
@unmanaged
export class Triangle {
  constructor(size: i32) {
    return changetype<Triangle>(new Floats(Triangle.floats(size)));
  }

  @inline
  static floats(size: i32): i32 {
    return (size * (size + 1)) >> 1;
  }

  @inline
  line(index: i32): Floats {
    return changetype<Floats>(this).from(Triangle.floats(index));
  }
}
