import process from 'node:process';
import * as Rx from 'pullrx';

/** Runs the checks in turn, prints those that fail, and sets the exit code. */
export async function report(checks) {
  let failures = 0;
  for (const [name, check] of Object.entries(checks)) {
    try {
      await Rx.takeNextValue(
        check().then(() => 'done'),
        20_000,
      );
    } catch (error) {
      failures++;
      console.log(`  FAILED ${name}: ${error.message.split('\n')[0]}`);
    }
  }
  console.log(`  ${Object.keys(checks).length - failures} of ${Object.keys(checks).length} checks hold`);
  process.exitCode = failures ? 1 : 0;
}
