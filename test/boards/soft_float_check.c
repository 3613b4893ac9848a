// Compares boards/riscv/soft_float.c with this computer's FPU. Prints the first difference, or how many it compared.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "soft_float.c"

enum { PAIRS = 20000000 };

static uint64_t state = 0x9e3779b97f4a7c15, compared;

static uint32_t draw(void) {
  state ^= state << 13, state ^= state >> 7, state ^= state << 17;
  return (uint32_t)(state >> 32);
}

static float as_float(Float bits) {
  float value;
  return memcpy(&value, &bits, sizeof value), value;
}

static Float as_bits(float value) {
  Float bits;
  return memcpy(&bits, &value, sizeof bits), bits;
}

static void expect(const char *what, Float a, Float b, uint32_t got, uint32_t wanted) {
  compared++;
  if (got == wanted) return;
  printf("%s of %08x and %08x is %08x, not %08x\n", what, a, b, wanted, got);
  exit(1);
}

// Wasm leaves a NaN's bits open.
static void expect_float(const char *what, Float a, Float b, Float got, float wanted) {
  expect(what, a, b, isnan(wanted) && isnan(as_float(got)) ? as_bits(wanted) : got, as_bits(wanted));
}

static double clamp(double value, double least, double most) {
  return isnan(value) ? 0 : fmin(fmax(value, least), most);
}

static void check_one(Float a) {
  const float x = as_float(a);
  expect_float("the root", a, 0, soft_root(a), sqrtf(x));
  expect_float("the signed float", a, 0, soft_from_signed(a), (float)(int32_t)a);
  expect_float("the unsigned float", a, 0, soft_from_unsigned(a), (float)a);
  expect("the signed integer", a, 0, soft_to_signed(a), (uint32_t)(int32_t)clamp(x, INT32_MIN, INT32_MAX));
  expect("the unsigned integer", a, 0, soft_to_unsigned(a), (uint32_t)clamp(x, 0, UINT32_MAX));
}

static void check_pair(Float a, Float b) {
  const float x = as_float(a), y = as_float(b);
  expect_float("the sum", a, b, soft_add(a, b), x + y);
  expect_float("the product", a, b, soft_multiply(a, b), x * y);
  expect_float("the quotient", a, b, soft_divide(a, b), x / y);
  expect("<", a, b, soft_less(a, b), x < y);
  expect("<=", a, b, soft_less_or_equal(a, b), x <= y);
}

// Long runs of zeros or ones make the ties, carries and cancellations that random bits seldom do.
static uint32_t draw_fraction(void) {
  const uint32_t bits = draw() >> draw() % 32 << draw() % 24;
  return (draw() % 2 ? bits : ~bits) & 0x7fffff;
}

int main(void) {
  static const uint32_t EDGES[] = {0, 1, 2, 0x3fffff, 0x400000, 0x400001, 0x7ffffe, 0x7fffff};
  for (uint32_t i = 0; i < 512 * 8; i++) {
    const Float a = i / 8 << 23 | EDGES[i % 8];
    check_one(a);
    for (uint32_t k = 0; k < 512 * 8; k++) check_pair(a, k / 8 << 23 | EDGES[k % 8]);
  }
  for (Float a = as_bits(1); a < as_bits(4); a++) expect_float("the root", a, 0, soft_root(a), sqrtf(as_float(a)));
  for (int i = 0; i < PAIRS; i++) {
    const uint32_t top = draw() % 512, near = (top + draw() % 61 - 30) % 256 | draw() % 2 << 8;
    const Float a = top << 23 | draw_fraction();
    check_pair(a, i % 4 == 0 ? draw() : near << 23 | draw_fraction());
    if (i % 4 == 0) check_one(i % 8 ? a : draw() >> draw() % 32);
  }
  printf("%llu results agree\n", (unsigned long long)compared);
  return 0;
}
