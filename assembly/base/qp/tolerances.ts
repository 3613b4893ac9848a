// Every numerical threshold of the solver. All are relative unless they say otherwise.

/** A Cholesky pivot below this share of its diagonal entry is rounding noise. */
export const PIVOT_FLOOR: f32 = 2e-7;
/** A Hessian that this share of its largest entry, added to the diagonal, makes definite is singular, not indefinite. */
export const SEMIDEFINITE_SHIFT: f32 = 1e-5;
/** A row with less than this share of its length outside the active rows' span depends on them. */
export const DEPENDENCE: f32 = 4e-6;
/** When less than this share of a row is left outside that span, rounding has spoilt it, and it is projected again. */
export const CANCELLATION: f32 = 0.2;
/** A row is violated when it misses its bound by this share of its terms. */
export const VIOLATION: f32 = 3e-7;
/** A dependent row that misses by less than this share of its terms, or by the absolute floor, is redundant. */
export const REDUNDANT_VIOLATION: f32 = 4e-6;
export const REDUNDANT_FLOOR: f32 = 1e-9;
/** ...where its terms include those of the rows that imply it, up to this many times its own. */
export const MAX_AMPLIFICATION: f32 = 100;
/** The rows that prove infeasibility must cancel to this share of their lengths, and their bounds clash by more. */
export const CERTIFICATE: f32 = 1e-5;
/** Refinement has converged when it moves x by less than this. */
export const REFINED: f32 = 2e-5;
export const MAX_REFINEMENTS: i32 = 6;
/** Running out of iterations is put down to rounding if H's condition number times epsilon is known to be above this. */
export const SUSPECT_CONDITION: f32 = 1e-3;
/** An answer is ill-conditioned when rounding the problem to f32 could, at worst, move it by more than this. */
export const MAX_UNCERTAINTY: f32 = 3e-2;
/** A multiplier is in doubt when it is less than this many times what rounding was seen to do to it. */
export const DOUBT: f32 = 4;
