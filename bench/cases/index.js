import { concurrent } from './concurrent.js';
import { csv } from './csv.js';
import { files } from './files.js';
import { jsonItems } from './json-items.js';
import { keys } from './keys.js';
import { longRunning } from './long-running.js';
import { scaling } from './scaling.js';
import { startUp } from './start-up.js';
import { steps } from './steps.js';
import { web } from './web.js';
import { writeCsv } from './write-csv.js';

// A case has `contestants`, each a function that sets up and returns the work to time, `items` to divide the time by,
// and `targets`: how many times as fast as a contestant pullrx should be. One that is `alone` has no baseline run.
export const cases = {
  ...steps,
  ...concurrent,
  ...longRunning,
  ...keys,
  ...files,
  ...csv,
  ...jsonItems,
  ...writeCsv,
  ...web,
  ...startUp,
  ...scaling,
};
