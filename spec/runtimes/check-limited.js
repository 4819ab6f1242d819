// check.js, for a Node that has no process.getBuiltinModule.
import * as Rx from 'pullrx';
import { limitedChecks } from './limited.js';
import { report } from './report.js';

await report(limitedChecks(Rx));
