// The promise of positions: every line comes once, or onGap hears of it.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import FakeTimers from '@sinonjs/fake-timers';
import test from 'ava';
import fc from 'fast-check';
import * as Rx from 'pullrx';
import { lines } from 'pullrx/node';
import { scratchFolder } from '../support/folder.js';
import { timedFolder } from '../support/timed-folder.js';
import { LINKING, RENAMING, rotatingLogger } from './rotating-logger.js';
import { settings } from './settings.js';

const HOUR = 3600_000;

const naming = fc.oneof(
  {
    weight: 3,
    arbitrary: fc.record({
      method: fc.constantFrom('rename', 'copytruncate'),
      scheme: fc.constantFrom(...Object.keys(RENAMING)),
      behindLink: fc.boolean(),
    }),
  },
  {
    weight: 1,
    arbitrary: fc.record({ method: fc.constant('link'), scheme: fc.constantFrom(...Object.keys(LINKING)) }),
  },
);

const loggers = fc
  .record({
    naming,
    compression: fc.constantFrom('none', 'at once', 'delayed'),
    keepsTimes: fc.boolean(),
    keep: fc.constantFrom(Infinity, Infinity, 3, 1),
    header: fc.boolean(),
    births: fc.constantFrom(true, true, false),
    width: fc.constantFrom(0, 600),
  })
  .map(withinLimits);

/** Leaves out what the manual says cannot be noticed. */
function withinLimits(logger) {
  const { naming, births, keepsTimes } = logger;
  // Nothing marks the place of a deleted file whose name has no number.
  const keep = naming.scheme === 'words' ? Infinity : logger.keep;
  // Only the files' times and identities show which of them has a position that lies within a header which they share.
  const header = logger.header && births && keepsTimes && keep === Infinity;
  return { ...logger, keep, header };
}

/** The reader is only ever stopped or asked for more. So the other actions come at any point of its work. */
const actions = fc.array(
  fc.oneof(
    { weight: 4, arbitrary: fc.record({ write: fc.integer({ min: 1, max: 3 }) }) },
    { weight: 3, arbitrary: fc.record({ steps: fc.integer({ min: 1, max: 4 }) }) },
    { weight: 2, arbitrary: fc.record({ rotations: fc.integer({ min: 1, max: 3 }) }) },
    {
      weight: 5,
      arbitrary: fc.record({ ask: fc.constantFrom(0, 1, 2, 100), turns: fc.constantFrom(1, 2, 5, 12, 40) }),
    },
    { weight: 1, arbitrary: fc.record({ restart: fc.constantFrom('following', 'following', 'once') }) },
  ),
  { maxLength: 24, size: 'max' },
);

/** Reads on from the last position that it has seen, through any number of runs. */
function resumingReader({ path, isRenaming }, clock) {
  const rows = [];
  const gaps = [];
  let run;
  let wanted = 0;
  function pull(current) {
    if (current.isReading || current.isOver || !wanted) return;
    current.isReading = true;
    const onResult = ({ done, value }) => {
      current.isReading = false;
      current.isOver = done;
      if (done) return;
      rows.push(value);
      wanted = Math.max(wanted - 1, 0);
      pull(current);
    };
    current.iterator.next().then(onResult, error => Object.assign(current, { error, isOver: true }));
  }
  const stop = () => run?.iterator.return();
  return {
    rows,
    gaps,
    stop,
    isOver: () => run.isOver,
    async restart(follow) {
      await stop();
      const options = {
        follow,
        positions: true,
        after: rows.at(-1)?.position,
        onGap: error => gaps.push(error.message),
      };
      run = { iterator: Rx.toGenerator(lines(path, options)) };
    },
    /** Lets the reader make about `turns` trips to the disk, or fewer if `isDone` holds. */
    async ask(quantity, turns, isDone = () => false) {
      wanted = quantity;
      pull(run);
      for (let turn = 0; turn < turns && !isDone(); turn++) {
        await fs.promises.access('.');
        if (!isRenaming()) clock.tick(20);
      }
      if (run.error) throw run.error;
    },
  };
}

/** Gives the lines that were written, those that were read, and the gaps that were reported. */
async function play(disk, clock, { naming, width, ...rest }, script) {
  const logger = rotatingLogger(disk, { ...naming, ...rest });
  const reader = resumingReader(logger, clock);
  const pass = millis => clock.setSystemTime(Date.now() + millis);
  let rotation;
  function step() {
    pass(rotation ? 3 : 5 * HOUR);
    rotation ??= logger.rotate();
    if (rotation.next().done) rotation = undefined;
  }
  function rotate() {
    do step();
    while (rotation);
  }
  function write(quantity) {
    pass(3);
    logger.write(quantity, width);
  }
  const hasAll = () => reader.rows.at(-1)?.value === logger.written.at(-1);
  try {
    // Until a position has been stored, a later run cannot know what it has missed.
    write(1);
    await reader.restart(true);
    await reader.ask(logger.written.length, 100_000, hasAll);
    for (const action of script) {
      if (action.write) write(action.write);
      for (let count = 0; count < action.steps; count++) step();
      for (let count = 0; count < action.rotations; count++) {
        rotate();
        write(count % 2 ? 0 : 1);
      }
      if (action.turns) await reader.ask(action.ask, action.turns);
      if (action.restart) await reader.restart(action.restart === 'following');
    }
    if (rotation) rotate();
    write(1);
    await reader.ask(Infinity, 50_000, () => hasAll() || reader.isOver());
    if (reader.isOver()) {
      await reader.restart(false);
      await reader.ask(Infinity, 50_000, reader.isOver);
    }
  } finally {
    await reader.stop();
  }
  return { written: logger.written, read: reader.rows.map(({ value }) => value), gaps: reader.gaps };
}

test('through any rotations, stops and restarts, every line comes once or onGap hears of it', async t => {
  t.timeout(3_600_000);
  const property = fc.asyncProperty(loggers, actions, async (logger, script) => {
    const { folder } = scratchFolder(t);
    // The rotations go past the end of a day, of a month and of a year.
    const now = Date.UTC(2031, 11, 31, 2);
    const clock = FakeTimers.install({ now, toFake: ['setTimeout', 'clearTimeout', 'performance', 'Date'] });
    const disk = timedFolder(folder, logger);
    const { written, read, gaps } = await play(disk, clock, logger, script).finally(() => {
      disk.restore();
      clock.uninstall();
      fs.rmSync(folder, { recursive: true });
    });
    const short = list => list.map(line => line.replace(/\.+$/, ''));
    const isLossless = logger.keep === Infinity && RENAMING[logger.naming.scheme]?.isKnown !== false;
    if (isLossless) assert.deepEqual(gaps, []);
    if (!gaps.length) assert.deepEqual(short(read), short(written));
    // Even after a gap, no line comes twice, and reading gets to the newest.
    const numbered = read.filter(line => line !== 'header');
    assert.deepEqual(short(numbered), short([...new Set(numbered)]));
    assert.equal(read.at(-1), written.at(-1));
  });
  await t.notThrowsAsync(fc.assert(property, settings(200)));
});
