import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import test from 'ava';

/** What `program` prints, in a process that has lost `missing` before it loads anything of ours. */
async function without(missing, program) {
  const code = `${missing.map(name => `delete ${name};`).join('')} ${program}`;
  const { stdout } = await promisify(execFile)(process.execPath, ['--import=tsx', '--input-type=module', '-e', code]);
  return stdout.trim();
}

const schedulers = ['globalThis.setImmediate', 'globalThis.MessageChannel'];

test('a busy run lets timers fire and finishes, where there is neither setImmediate nor MessageChannel', async t => {
  const program = `const Rx = await import('pullrx');
    let turns = 0;
    const timer = setInterval(() => turns++);
    await Rx.takeNextValue(Rx.filter(Rx.From.count(), () => turns >= 3));
    clearInterval(timer);
    console.log('finished');`;
  t.is(await without(schedulers, program), 'finished');
});

test("the browser's host also finds the next turn without them", async t => {
  const program = `const { nextTurn } = await import('./lib/base/host.browser.ts');
    nextTurn(() => console.log('turn'));
    queueMicrotask(() => console.log('microtask'));`;
  t.is(await without(schedulers, program), 'microtask\nturn');
});

test('all that is promised for a Node without process.getBuiltinModule holds', async t => {
  const program = `const Rx = await import('pullrx');
    const { limitedChecks } = await import('./spec/runtimes/limited.js');
    for (const check of Object.values(limitedChecks(Rx))) await check();
    console.log('held');`;
  t.is(await without(['process.getBuiltinModule'], program), 'held');
});
