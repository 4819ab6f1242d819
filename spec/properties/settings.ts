/** Quick and the same each time by default. `CASES=100000 SEED=7` makes a long run of other cases. */
export const settings = quick => ({
  seed: Number(process.env.SEED ?? 2026),
  numRuns: Number(process.env.CASES ?? quick),
  includeErrorInReport: true,
});
