export * from "../../ecu";
export { useIntegral, usePurePursuit, useStanley } from "./tracker";
