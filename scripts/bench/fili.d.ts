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
