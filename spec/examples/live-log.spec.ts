import { spawn } from 'node:child_process';
import { once } from 'node:events';
import test from 'ava';
import { eventually } from '../redis/connect.js';
import { scratchFolder } from '../support/folder.js';

const hit = (time, millis) => JSON.stringify({ time: `2026-01-31T12:${time}Z`, path: '/cart', millis });
const LOG = `${[hit('00:01', 10), 'oops', 'null', hit('00:59', 20), hit('01:30', 7)].join('\n')}\n`;

function start(t, ...args) {
  const child = spawn(process.execPath, [...args, 'examples/live-log/main.js', scratchFolder(t).file('log', LOG)], {
    env: { TERM: 'xterm' },
  });
  const printed = { stdout: '', stderr: '' };
  for (const name in printed) child[name].on('data', text => (printed[name] += text));
  return { printed, interrupt: () => (child.kill('SIGINT'), once(child, 'close')) };
}

test('in a pipe it prints plain lines, and Ctrl-C finishes the open minute', async t => {
  const { printed, interrupt } = start(t);
  await eventually(() => printed.stdout);
  t.deepEqual(await interrupt(), [0, null]);
  t.deepEqual(printed, {
    stdout: '2026-01-31T12:00\t/cart\t2\t15\n2026-01-31T12:01\t/cart\t1\t7\n',
    stderr: 'Skipped 2 invalid and 0 late lines\n',
  });
});

test('in a terminal it draws the stages and the latest minutes', async t => {
  const { printed, interrupt } = start(t, '--import', 'data:text/javascript,process.stdout.isTTY = true');
  await eventually(() => /windowBy.*waiting[^]*T12:00/.test(printed.stdout));
  await interrupt();
  t.regex(printed.stdout.split('\x1b[0J').at(-1), /windowBy.*done[^]*T12:01/);
});
