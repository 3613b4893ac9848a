// A clothoid that starts straight and turns by `turnRad`, at most half a turn, over unit length (Gim 2014, eq 5 to 8).
const TERMS: i32 = 8;

/** The Fresnel integrals, by Horner's rule on their series: the cosine's for an `odd` of 0, the sine's for 1. */
function series(turnRad: f32, odd: i32): f32 {
  let sum: f32 = 0;
  for (let n = TERMS - 1; n >= 0; n--) {
    const power = 2 * n + odd;
    const next = <f32>(power + 1);
    sum = 1 / (2 * next - 1) - (sum * turnRad * turnRad) / (next * (next + 1));
  }
  return sum;
}

/** How far it gets along its first direction. */
export function clothoidAhead(turnRad: f32): f32 {
  return series(turnRad, 0);
}

/** How far it gets to the side. */
export function clothoidAside(turnRad: f32): f32 {
  return turnRad * series(turnRad, 1);
}
