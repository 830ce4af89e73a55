const CONSTANTS: Record<string, number | undefined> = {
  PI: Math.PI,
  E: Math.E,
  // EXSLT spells it so.
  SQRRT2: Math.SQRT2,
  SQRT2: Math.SQRT2,
  LN2: Math.LN2,
  LN10: Math.LN10,
  LOG2E: Math.LOG2E,
  SQRT1_2: Math.SQRT1_2,
};

const { abs, sqrt, log, exp, sin, cos, tan, asin, acos, atan, atan2, pow: power } = Math;

/** The functions of EXSLT's math module that take numbers. */
export const MATH = {
  ...{ abs, sqrt, log, exp, sin, cos, tan, asin, acos, atan, atan2, power },
  /** Xalan and libxslt both take the precision as a count of characters. */
  constant: (name: string, precision: number): number =>
    parseFloat(CONSTANTS[name]?.toFixed(30).slice(0, precision) ?? ''),
};
