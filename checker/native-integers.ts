/** The default build puts this in the place of `jsbi`, as that library intends: the same calls, on native integers. */
export default {
  BigInt,
  toNumber: Number,
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  remainder: (a, b) => a % b,
  equal: (a, b) => a === b,
  lessThanOrEqual: (a, b) => a <= b,
} satisfies Record<string, (a: bigint, b: bigint) => unknown>;
