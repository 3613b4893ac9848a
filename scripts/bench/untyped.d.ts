declare module "fili" {
  interface Lowpass {
    order: number;
    characteristic: "butterworth";
    Fs: number;
    Fc: number;
  }
  const fili: {
    CalcCascades: new () => { lowpass(design: Lowpass): unknown };
    IirFilter: new (coefficients: unknown) => { multiStep(input: number[]): number[] };
  };
  export default fili;
}

declare module "quadprog" {
  const quadprog: { solveQP(H: number[][], d: number[], A: number[][], b: number[]): { solution: number[] } };
  export default quadprog;
}
