import { spawnSync } from 'node:child_process';
import test from 'ava';
import { scratchFolder } from '../support/folder.js';

const start = (...args) => spawnSync(process.execPath, ['examples/weather/main.js', ...args], { encoding: 'utf8' });
const figures = ({ stdout }) =>
  stdout
    .trim()
    .split('\n')
    .slice(-5)
    .map(line => line.replace(/^\w+: +/, ''));

test('it summarises and draws the year in Seattle', t => {
  const result = start();
  t.deepEqual(figures(result), ['8,759', '0', '3.1', '24.4', '11.13']);
  t.regex(result.stdout, /24\.4 │ {30,}█+\n[^]* 3\.1 │█[^]*days 1 to 365/);
});

test("it reads a user's file as it was saved, and counts the cells that it skips", t => {
  const { file } = scratchFolder(t);
  const text = 'when,level\na,1\nb,\n\nc,n/a\nd," 2.5"\ne\nf,-5\nTotal,-1.5\n';
  for (const content of [
    text,
    text.toUpperCase(),
    `\uFEFF${text.replaceAll('\n', '\r\n')}`,
    Buffer.from(`\uFEFF${text}`, 'utf16le'),
    `Levels\n\n${text.replaceAll(',', ';')}`,
  ]) {
    t.deepEqual(figures(start(file('in.csv', content), 'level')), ['3', '4 (the first is "")', '-5', '2.5', '-0.5']);
  }
});

test('bad input gets one line and a non-zero exit', t => {
  const { folder, file } = scratchFolder(t);
  const csv = file('in.csv', 'when,level\na,1\n');
  for (const [args, message] of [
    [[file('missing.csv'), 'level'], /missing\.csv: there is no such file/],
    [[folder, 'level'], /it is a folder/],
    [[csv, 'depth'], /no column "depth".*"when","level"/],
    [[csv, 'when'], /"when" has no numbers/],
    [[file('empty.csv', ''), 'level'], /columns are: none/],
    [[file('commas.csv', 'level\n4,5\n'), 'level'], /more cells than the header/],
    [[csv], /Usage/],
  ]) {
    const { status, stdout, stderr } = start(...args);
    t.deepEqual([status, stdout, stderr.trim().split('\n').length], [1, '', 1]);
    t.regex(stderr, message);
  }
});
