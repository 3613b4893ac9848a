// IEEE 754 single precision for a processor without an FPU, rounded to nearest as Wasm requires. The AOT compiler puts
// these into the module's own code (aot-compiler/soft_float_calls.c), so they may use no data and no library.
// Numbers of everyday size take a short way that needs no test for overflow, underflow or NaN.
#include <stdbool.h>
#include <stdint.h>

#define ROUTINE static __attribute__((used, noipa))
#define RARE static __attribute__((noinline))
#define INLINE static inline __attribute__((always_inline))
#define USUALLY(condition) __builtin_expect(condition, 1)
#define SELDOM(condition) __builtin_expect(condition, 0)

// The bits of a float.
typedef uint32_t Float;

static const Float SIGN = 0x80000000, INFINITE = 0x7f800000, NOT_A_NUMBER = 0x7fc00000, HIDDEN_BIT = 0x800000;
enum { BIAS = 127, FRACTION_BITS = 23, MAX_EXPONENT = 255 };

INLINE uint32_t exponent_of(Float x) {
  return x << 1 >> 24;
}

// With its hidden bit at the top of the word.
INLINE uint32_t significand_of(Float x) {
  return x << 8 | SIGN;
}

INLINE bool is_zero(Float x) {
  return x << 1 == 0;
}

INLINE bool is_finite(Float x) {
  return exponent_of(x) != MAX_EXPONENT;
}

INLINE bool is_nan(Float x) {
  return x << 1 > INFINITE << 1;
}

// Between 2^-62 and 2^63, so that the product or quotient of two is a normal number.
INLINE bool is_everyday(Float x) {
  return exponent_of(x) - 65 < 125;
}

INLINE uint32_t high_product(uint32_t a, uint32_t b) {
  return (uint32_t)((uint64_t)a * b >> 32);
}

// `rest` is what lies below the last place. A carry runs on into the exponent, as it should.
INLINE Float round_to_even(Float truncated, uint32_t rest) {
  if (rest < SIGN) return truncated;
  return SELDOM(rest << 1 == 0) ? (truncated + 1) & ~1u : truncated + 1;
}

// The general way, for any finite number: significand × 2^(exponent − BIAS − 31).
typedef struct {
  int32_t exponent;
  uint32_t significand;
} Unpacked;

// The significand must not be zero.
INLINE Unpacked normalise(int32_t exponent, uint32_t significand) {
#pragma GCC unroll 5
  for (int bits = 16; bits > 0; bits /= 2) {
    if (significand >> (32 - bits) == 0) significand <<= bits, exponent -= bits;
  }
  return (Unpacked){exponent, significand};
}

RARE Unpacked unpack(Float x) {
  return exponent_of(x) > 0 ? (Unpacked){(int32_t)exponent_of(x), significand_of(x)} : normalise(1, x << 9 >> 1);
}

// The lowest bit remembers whether any that was shifted out was set.
INLINE uint32_t shift_sticky(uint32_t value, uint32_t bits) {
  return bits > 31 ? value != 0 : value >> bits | (value >> bits << bits != value);
}

RARE Float pack(Float sign, int32_t exponent, uint32_t significand) {
  Unpacked x = normalise(exponent, significand);
  if (x.exponent >= MAX_EXPONENT) return sign | INFINITE;
  if (x.exponent < 1) x = (Unpacked){1, shift_sticky(x.significand, (uint32_t)(1 - x.exponent))};
  return round_to_even(sign + ((uint32_t)(x.exponent - 1) << FRACTION_BITS) + (x.significand >> 8),
                       x.significand << 24);
}

RARE Float add_any(Float large, Float small) {
  if (!is_finite(large)) return (large ^ small) == SIGN ? NOT_A_NUMBER : large;
  if (is_zero(small)) return is_zero(large) ? large & small : large;
  if ((large ^ small) == SIGN) return 0;
  const Unpacked a = unpack(large), b = unpack(small);
  const uint32_t aligned = shift_sticky(b.significand, (uint32_t)(a.exponent - b.exponent) + 1);
  const uint32_t half = a.significand >> 1;
  return pack(large & SIGN, a.exponent + 1, (large ^ small) & SIGN ? half - aligned : half + aligned);
}

// A difference that has lost its leading bits. `step` is its sign and exponent, less one for the hidden bit.
INLINE Float renormalise(Float step, uint32_t significand, uint32_t rest) {
  significand = significand << 1 | rest >> 31;
  step -= HIDDEN_BIT;
  if (significand >= HIDDEN_BIT) return round_to_even(step + significand, rest << 1);
  // Only numbers that are nearly equal come this far, and their difference is exact.
  if (significand == 0) return 0;
  for (; significand < HIDDEN_BIT >> 3; significand <<= 4) step -= 4 * HIDDEN_BIT;
  for (; significand < HIDDEN_BIT; significand <<= 1) step -= HIDDEN_BIT;
  return step + significand;
}

// While the exponent stays the same, the smaller number can be added straight to the bits of the larger.
INLINE Float add_ordered(Float large, Float small) {
  const uint32_t exponent = exponent_of(small);
  if (SELDOM(exponent - 32 >= 192)) {
    if (is_zero(small)) return is_zero(large) ? large & small : large;
    return add_any(large, small);
  }
  const uint32_t shift = exponent_of(large) - exponent + 8;
  if (SELDOM(shift > 31)) return shift > 33 ? large : add_any(large, small);
  uint32_t places = significand_of(small) >> shift, rest = significand_of(small) << (-shift & 31);
  if ((large ^ small) < SIGN) {
    const Float sum = large + places;
    if (USUALLY((sum ^ large) >> FRACTION_BITS == 0)) return round_to_even(sum, rest);
    const Float step = large >> FRACTION_BITS << FRACTION_BITS;
    const uint32_t significand = sum - step + HIDDEN_BIT;
    return round_to_even(step + (significand >> 1), significand << 31 | rest >> 1);
  }
  const Float difference = large - places - (rest != 0);
  if (USUALLY((difference ^ large) >> FRACTION_BITS == 0)) return round_to_even(difference, -rest);
  const Float step = (large >> FRACTION_BITS << FRACTION_BITS) - HIDDEN_BIT;
  return renormalise(step, difference - step, -rest);
}

ROUTINE Float soft_add(Float a, Float b) {
  return a << 1 >= b << 1 ? add_ordered(a, b) : add_ordered(b, a);
}

RARE Float multiply_any(Float a, Float b) {
  const Float sign = (a ^ b) & SIGN;
  if (!is_finite(a) || !is_finite(b))
    return is_nan(a) || is_nan(b) || is_zero(a) || is_zero(b) ? NOT_A_NUMBER : sign | INFINITE;
  if (is_zero(a) || is_zero(b)) return sign;
  const Unpacked x = unpack(a), y = unpack(b);
  const uint32_t product = high_product(x.significand, y.significand) | (x.significand * y.significand != 0);
  return pack(sign, x.exponent + y.exponent - BIAS + 1, product);
}

// Rounds half up, and then mends the rare tie.
INLINE Float round_product(uint32_t step, uint32_t x, uint32_t y, uint32_t high, int spare_bits) {
  high += 1u << (spare_bits - 1);
  const Float product = (step << FRACTION_BITS) + (high >> spare_bits);
  if (USUALLY((high & ((1u << spare_bits) - 1)) != 0)) return product;
  return x * y == 0 ? product & ~1u : product;
}

ROUTINE Float soft_multiply(Float a, Float b) {
  if (SELDOM(!is_everyday(a))) return is_zero(a) && is_finite(b) ? a ^ (b & SIGN) : multiply_any(a, b);
  if (SELDOM(!is_everyday(b))) return is_zero(b) ? b ^ (a & SIGN) : multiply_any(a, b);
  // The signs add up with the exponents: their carry falls off the top.
  const uint32_t step = (a >> FRACTION_BITS) + (b >> FRACTION_BITS);
  const uint32_t x = significand_of(a), y = significand_of(b), high = high_product(x, y);
  return high >= SIGN ? round_product(step - BIAS, x, y, high, 8) : round_product(step - BIAS - 1, x, y, high, 7);
}

// Long division, a byte at a time, of significands with divisor <= *remainder < 2 divisor. It gives 25 bits.
INLINE uint32_t long_divide(uint32_t *remainder, uint32_t divisor) {
  uint32_t quotient = 1, left = *remainder - divisor;
#pragma GCC unroll 3
  for (int i = 0; i < 3; i++) {
    const uint32_t digit = (left << 8) / divisor;
    left = (left << 8) - digit * divisor;
    quotient = quotient << 8 | digit;
  }
  *remainder = left;
  return quotient;
}

RARE Float divide_any(Float a, Float b) {
  const Float sign = (a ^ b) & SIGN;
  if (is_nan(a) || is_nan(b)) return NOT_A_NUMBER;
  if (!is_finite(a)) return is_finite(b) ? sign | INFINITE : NOT_A_NUMBER;
  if (is_zero(b)) return is_zero(a) ? NOT_A_NUMBER : sign | INFINITE;
  if (is_zero(a) || !is_finite(b)) return sign;
  const Unpacked x = unpack(a), y = unpack(b);
  const bool is_less = x.significand < y.significand;
  uint32_t remainder = x.significand >> (8 - is_less);
  const uint32_t quotient = long_divide(&remainder, y.significand >> 8);
  return pack(sign, x.exponent - y.exponent + BIAS - is_less, quotient << 7 | (remainder != 0));
}

// A quotient that is a normal number is never a tie.
ROUTINE Float soft_divide(Float a, Float b) {
  if (SELDOM(!is_everyday(a) || !is_everyday(b))) return divide_any(a, b);
  uint32_t step = (a >> FRACTION_BITS) - (b >> FRACTION_BITS) + BIAS - 1, dividend = significand_of(a) >> 8;
  const uint32_t divisor = significand_of(b) >> 8;
  if (dividend < divisor) dividend <<= 1, step--;
  return (step << FRACTION_BITS) + ((long_divide(&dividend, divisor) + 1) >> 1);
}

// Heron's method gives 16 bits, from the tangent in the middle of the range, and one more step gives 25. A root is
// never a tie.
ROUTINE Float soft_root(Float a) {
  if (SELDOM(a - 1 >= INFINITE - 1)) return is_zero(a) || a == INFINITE ? a : NOT_A_NUMBER;
  const Unpacked x = USUALLY(a >= HIDDEN_BIT) ? (Unpacked){(int32_t)exponent_of(a), significand_of(a)} : unpack(a);
  const uint32_t square = x.significand >> (x.exponent & 1);
  uint32_t root = high_product(square, 46341) + 23172;
  root = (root + square / root) >> 1;
  root = (root + square / root) >> 1;
  root -= (square - root * root) >> 31;
  root = (root << 9) + ((square - root * root) << 8) / root;
  root -= ((square << 18) - root * root) >> 31;
  return ((uint32_t)(x.exponent + BIAS - 2) >> 1 << FRACTION_BITS) + ((root + 1) >> 1);
}

ROUTINE uint32_t soft_less(Float a, Float b) {
  if ((a | b) < SIGN) return (a < b) & (b <= INFINITE);
  if (a < SIGN || a > (SIGN | INFINITE)) return false;
  return b >= SIGN ? a > b : b <= INFINITE && !is_zero(a | b);
}

ROUTINE uint32_t soft_less_or_equal(Float a, Float b) {
  if ((a | b) < SIGN) return (a <= b) & (b <= INFINITE);
  if (a < SIGN) return is_zero(a | b);
  return a <= (SIGN | INFINITE) && (b >= SIGN ? a >= b : b <= INFINITE);
}

INLINE Float from_magnitude(Float sign, uint32_t magnitude) {
  if (magnitude == 0) return 0;
  const Unpacked x = normalise(BIAS + 30, magnitude);
  return round_to_even(sign + ((uint32_t)x.exponent << FRACTION_BITS) + (x.significand >> 8), x.significand << 24);
}

ROUTINE Float soft_from_unsigned(uint32_t value) {
  return from_magnitude(0, value);
}

ROUTINE Float soft_from_signed(uint32_t value) {
  return from_magnitude(value & SIGN, value < SIGN ? value : -value);
}

// These two saturate, and give 0 for a NaN.
ROUTINE uint32_t soft_to_unsigned(Float a) {
  if (a > INFINITE || exponent_of(a) < BIAS) return 0;
  return exponent_of(a) > BIAS + 31 ? UINT32_MAX : significand_of(a) >> (BIAS + 31 - exponent_of(a));
}

ROUTINE uint32_t soft_to_signed(Float a) {
  if (exponent_of(a) < BIAS) return 0;
  if (SELDOM(exponent_of(a) > BIAS + 30)) return is_nan(a) ? 0 : INT32_MAX + (a >> 31);
  const uint32_t magnitude = significand_of(a) >> (BIAS + 31 - exponent_of(a));
  return a < SIGN ? magnitude : -magnitude;
}
