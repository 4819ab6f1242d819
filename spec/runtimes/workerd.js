import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';

/** From the compatibility date 2026-08-04 on, workerd has Node's API unless it is told otherwise. */
const WITHOUT_NODE = ['no_nodejs_compat', 'no_nodejs_compat_v2'];

/** Whether a worker has Node's API, and its bundler's platform. Only `browser` heeds package.json's `browser` field. */
export const WORKERS = [false, true].flatMap(hasNodeCompat =>
  ['browser', 'neutral'].map(platform => ({
    title: `${hasNodeCompat ? 'with' : 'without'} nodejs_compat, bundled for the ${platform} platform`,
    hasNodeCompat,
    platform,
  })),
);

/** The worker has no socket, and the only network that it is given allows no address. */
const configFor = (date, hasNodeCompat) => `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [
    (name = "internet", network = (allow = [])),
    (name = "checks", worker = (
      modules = [(name = "worker.js", esModule = embed "worker.js")],
      compatibilityDate = "${date}",
      compatibilityFlags = ${JSON.stringify(hasNodeCompat ? [] : WITHOUT_NODE)},
      bindings = [(name = "hasNodeCompat", json = "${hasNodeCompat}")],
      globalOutbound = "internet",
    )),
  ],
);
`;

/** Writes the bundle and the settings of one worker into `project`. Gives the arguments that make workerd test it. */
export function prepareWorker(project, date, { hasNodeCompat, platform }) {
  buildSync({
    absWorkingDir: project,
    entryPoints: ['check-worker.js'],
    outfile: 'worker.js',
    bundle: true,
    format: 'esm',
    platform,
    conditions: ['workerd', 'worker'],
  });
  writeFileSync(join(project, 'worker.capnp'), configFor(date, hasNodeCompat));
  return ['test', '--no-verbose', 'worker.capnp'];
}
