// Positions behind real loggers, which rotate by size here. The manual lists these settings.
import { once } from 'node:events';
import fs from 'node:fs';
import test from 'ava';
import log4js from 'log4js';
import pino from 'pino';
import pinoRoll from 'pino-roll';
import { createStream } from 'rotating-file-stream';
import winston from 'winston';
import DailyRotateFile from 'winston-daily-rotate-file';
import { eventually } from '../redis/connect.js';
import { scratchFolder } from '../support/folder.js';
import { followRows, numbered } from '../support/positions.js';

function withWinston(file, options) {
  const filename = file('app-%DATE%.log');
  const transport = new DailyRotateFile({ filename, maxSize: '4k', createSymlink: true, ...options });
  const logger = winston.createLogger({ transports: [transport] });
  return {
    path: file(options.symlinkName ?? 'current.log'),
    log: text => logger.info(text),
    close: () => logger.close(),
  };
}

async function withPino(file, options) {
  const stream = await pinoRoll({ file: file('app'), size: '4k', symlink: true, ...options });
  await once(stream, 'ready');
  const logger = pino(stream);
  return { path: file('current.log'), log: text => logger.info(text), close: () => stream.end() };
}

function withRotatingStream(file, options) {
  const stream = createStream('app.log', { path: file(''), size: '4K', ...options });
  const close = () => new Promise(resolve => stream.end(resolve));
  return { path: file('app.log'), log: text => stream.write(`${text}\n`), close };
}

function withLog4js(file, options) {
  const appender = { filename: file('app.log'), maxLogSize: 4000, ...options };
  log4js.configure({ appenders: { appender }, categories: { default: { appenders: ['appender'], level: 'info' } } });
  const close = () => new Promise(resolve => log4js.shutdown(resolve));
  return { path: file('app.log'), log: text => log4js.getLogger().info(text), close };
}

const LOGGERS = [
  ['winston-daily-rotate-file', withWinston, {}],
  ['winston-daily-rotate-file', withWinston, { symlinkName: 'app.log', zippedArchive: true }],
  ['pino-roll', withPino, {}],
  ['pino-roll', withPino, { frequency: 'daily', dateFormat: 'yyyy-MM-dd' }],
  ['rotating-file-stream', withRotatingStream, {}],
  ['rotating-file-stream', withRotatingStream, { compress: 'gzip' }],
  ['rotating-file-stream', withRotatingStream, { rotate: 100 }],
  ['log4js', withLog4js, { type: 'file', backups: 100 }],
  ['log4js', withLog4js, { type: 'file', backups: 100, compress: true }],
  ['log4js', withLog4js, { type: 'dateFile', numBackups: 100 }],
];

const nameIn = line => /entry-\d+/.exec(line)[0];

for (const [name, start, options] of LOGGERS) {
  test(`${name} with ${JSON.stringify(options)} is followed, and resumed, with each line once`, async t => {
    const { file, folder } = scratchFolder(t);
    const { path, log, close } = await start(file, options);
    const entries = numbered('entry-', 601);
    async function write(some) {
      for (const [index, entry] of some.entries()) {
        log(`${entry} ${'x'.repeat(100)}`);
        // pino-roll rotates only when its buffer has drained.
        if (index % 20 === 19) for (let trip = 0; trip < 5; trip++) await fs.promises.stat('.');
      }
    }
    const onGap = error => t.fail(error.message);

    await write(entries.slice(0, 1));
    const first = followRows(t, path, { onGap });
    const rows = await first.rows(1);
    await write(entries.slice(1, 300));
    rows.push(...(await first.rows(250)));
    await first.stop();

    await write(entries.slice(300));
    await eventually(() => fs.readdirSync(folder).length > 6);
    const second = followRows(t, path, { after: rows.at(-1).position, onGap });
    rows.push(...(await second.rows(350)));
    await second.stop();
    await close();
    t.deepEqual(
      rows.map(({ value }) => nameIn(value)),
      entries,
    );
  });
}
