import * as Rx from 'pullrx';

/** Runs the checks in turn, and prints those that fail or return a remark. Gives whether they all hold. */
export async function report(checks) {
  let failures = 0;
  for (const [name, check] of Object.entries(checks)) {
    try {
      const { remark } = await Rx.takeNextValue(
        check().then(remark => ({ remark })),
        20_000,
      );
      if (remark) console.log(`  ${name} (${remark})`);
    } catch (error) {
      failures++;
      console.log(`  FAILED ${name}: ${error.message.split('\n')[0]}`);
    }
  }
  console.log(`  ${Object.keys(checks).length - failures} of ${Object.keys(checks).length} checks hold`);
  return !failures;
}
