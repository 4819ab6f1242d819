import { execFile, execFileSync, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import { freePort } from './free-port.js';

/** Debian keeps the server's programs off the PATH, in a folder for each version. */
const DEBIAN = '/usr/lib/postgresql';

function findPrograms() {
  const versions = fs.existsSync(DEBIAN) ? fs.readdirSync(DEBIAN).sort((a, b) => Number(b) - Number(a)) : [];
  const folders = [...process.env.PATH.split(delimiter), ...versions.map(version => join(DEBIAN, version, 'bin'))];
  const found = folders.find(folder => ['initdb', 'postgres'].every(name => fs.existsSync(join(folder, name))));
  if (!found) throw new Error('PostgreSQL is missing. Run `apt-get install postgresql`, or put initdb on the PATH.');
  return found;
}

/** PostgreSQL refuses to run as root. */
function serverUser() {
  if (process.getuid?.() !== 0) return undefined;
  const [uid, gid] = ['-u', '-g'].map(flag => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' })));
  return { uid, gid };
}

async function listen(program, options, triesLeft = 5) {
  const port = await freePort();
  const settings = { port, listen_addresses: '127.0.0.1', unix_socket_directories: '', fsync: 'off' };
  const flags = Object.entries(settings).map(([name, value]) => `--${name}=${value}`);
  const child = spawn(program, ['-D', 'data', ...flags], options);
  const closed = once(child, 'close');
  let log = '';
  const ready = new Promise(resolve =>
    child.stderr.on('data', text => {
      log += text;
      if (log.includes('ready to accept connections')) resolve(true);
    }),
  );
  if (await Promise.race([ready, closed.then(() => false)])) return { port, child, closed };
  // A port that was free a moment ago can be taken by another server or an outgoing connection.
  if (triesLeft && log.includes('Address already in use')) return listen(program, options, triesLeft - 1);
  throw new Error(`PostgreSQL did not start:\n${log}`);
}

/** A PostgreSQL server of our own, on a free loopback port and in a scratch folder. */
export async function startPostgres() {
  const programs = findPrograms();
  const user = serverUser();
  const folder = fs.mkdtempSync(join(tmpdir(), 'pullrx-postgres-'));
  const removeFolder = () => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  const password = randomUUID();
  fs.writeFileSync(join(folder, 'password'), password);
  if (user) for (const path of [folder, join(folder, 'password')]) fs.chownSync(path, user.uid, user.gid);

  // The log is searched for English words.
  const options = { ...user, cwd: folder, env: { LC_ALL: 'C' } };
  const setup = [
    '-D',
    'data',
    '--username=spec',
    '--pwfile=password',
    '--auth=scram-sha-256',
    '-E',
    'UTF8',
    '--no-sync',
  ];
  const { port, child, closed } = await promisify(execFile)(join(programs, 'initdb'), setup, options)
    .then(() => listen(join(programs, 'postgres'), options))
    .catch(error => {
      removeFolder();
      throw error;
    });
  // With SIGQUIT, the server ends its own processes and frees its shared memory, which SIGKILL would leave behind.
  const quit = () => child.kill('SIGQUIT');
  process.once('exit', quit);

  const urlOf = name => `postgres://spec:${password}@127.0.0.1:${port}/${name}`;
  let databases = 0;
  return {
    /** An empty database, with a client that lasts for one test. */
    async createDatabase(t) {
      const name = `spec${++databases}`;
      const owner = new pg.Client(urlOf('postgres'));
      await owner.connect();
      await owner.query(`CREATE DATABASE ${name}`).finally(() => owner.end());
      const client = new pg.Client(urlOf(name));
      await client.connect();
      t.teardown(() => client.end());
      return { url: urlOf(name), client };
    },
    async stop() {
      process.off('exit', quit);
      quit();
      await closed;
      removeFolder();
    },
  };
}
