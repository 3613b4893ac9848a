// Whatever can grow without bound is an integer, and only differences become f32. Differences survive wrap-around.
import { Grid } from "../../boundary/image";
import { roundToInt } from "./scalar";

/** From a difference of map-grid coordinates. */
export function gridToMetres(units: i32): f32 {
  return <f32>units / <f32>Grid.UnitsPerMetre;
}

export function metresToGrid(metres: f32): i32 {
  return roundToInt(metres * <f32>Grid.UnitsPerMetre);
}

/** From a difference of stations, the distances along the route. */
export function mmToMetres(millimetres: i32): f32 {
  return <f32>millimetres * 1e-3;
}

export function metresToMm(metres: f32): i32 {
  return roundToInt(metres * 1e3);
}

/** From a difference of times. */
export function usToSeconds(microseconds: i32): f32 {
  return <f32>microseconds * 1e-6;
}

export function secondsToUs(seconds: f32): i32 {
  return roundToInt(seconds * 1e6);
}
