export * from "../../ecu";
export { usePurePursuit, useStanley } from "./tracker";
