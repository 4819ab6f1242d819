// check.js, for a Node that has no process.getBuiltinModule.
import process from 'node:process';
import * as Rx from 'pullrx';
import { limitedChecks } from './limited.js';
import { report } from './report.js';
import { webChecks } from './web.js';

const checks = {
  ...limitedChecks(Rx),
  ...webChecks,
};

process.exitCode = (await report(checks)) ? 0 : 1;
