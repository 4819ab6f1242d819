import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import fc from 'fast-check';
import * as Node from 'pullrx/node';
import * as Web from 'pullrx/web';
import { outcomeOf } from '../support/probe.js';
import { settings } from './settings.js';

const utf16 = text => Buffer.from(text, 'utf16le');

const FORMS = {
  text: text => text,
  'marked text': text => `\uFEFF${text}`,
  'UTF-8': text => Buffer.from(text),
  'marked UTF-8': text => Buffer.from(`\uFEFF${text}`),
  'marked UTF-16LE': text => utf16(`\uFEFF${text}`),
  'marked UTF-16BE': text => utf16(`\uFEFF${text}`).swap16(),
  gzip: text => gzipSync(text),
};

// Documents are made as text, so that they have the spaces, escapes and numbers that JSON.stringify never writes.
const space = fc.constantFrom('', '', '', ' ', '\t', '\n', '\r', '\r\n', '\n\r');
const spaced = text => fc.tuple(space, text, space).map(parts => parts.join(''));
const listOf = text => fc.array(text, { maxLength: 3 });

// In UTF-16, the bytes of the last two include those of a quote and a backslash.
const letter = fc.constantFrom(...'a,]}[:é€😀\uFFFD\u2028∢屜', '\\"', '\\\\', '\\/', '\\n', '\\u00e9', '\\uD83D');
const string = listOf(letter).map(letters => `"${letters.join('')}"`);
const word = fc.constantFrom('true', 'false', 'null', '0', '-0', '12', '-0.50', '1e5', '2.5E-03', '0e+1', '1e999');

const { value, member } = fc.letrec<{ value: string; member: string }>(tie => ({
  value: spaced(
    fc.oneof(
      { maxDepth: 3 },
      word,
      string,
      listOf(tie('value')).map(values => `[${values}]`),
      listOf(tie('member')).map(members => `{${members}}`),
    ),
  ),
  member: fc.tuple(spaced(string), tie('value')).map(parts => parts.join(':')),
}));

/** Each wraps a document in an object or an array, and gives the key that leads back to it. */
const wrapper = fc.oneof(
  fc
    .tuple(listOf(member), fc.constantFrom('"rows"', '"r\\u006Fws"', '"x.y"'), listOf(member))
    .map(([before, key, after]) => ({
      key: JSON.parse(key),
      wrap: inner => `{${[...before, `${key}:${inner}`, ...after]}}`,
    })),
  fc
    .tuple(listOf(value), listOf(value))
    .map(([before, after]) => ({ key: before.length, wrap: inner => `[${[...before, inner, ...after]}]` })),
);

const documents = fc
  .tuple(spaced(listOf(value).map(values => `[${values}]`)), fc.array(wrapper, { maxLength: 2 }))
  .map(([array, wrappers]) => ({
    text: wrappers.reduceRight((inner, { wrap }) => wrap(inner), array),
    path: wrappers.map(({ key }) => key),
  }));

const entries = fc.constantFrom('node', 'web');
const ENTRIES = { node: Node, web: Web };

const valueAt = (text, path) =>
  path.reduce((inner, key) => (typeof inner === 'object' ? inner?.[key] : undefined), JSON.parse(text));

const oneByOne = whole => Array.from({ length: whole.length }, (_, at) => whole.slice(at, at + 1));

/** The outcome in a form that can be compared. */
async function read(entry, chunks, options) {
  const { values, error } = await outcomeOf(ENTRIES[entry].jsonItems(chunks, options));
  return { values, error: error && { name: error.name, message: error.message, line: error.line } };
}

function property(title, quick, arbitraries, holds) {
  test(title, async t => {
    t.timeout(3_600_000);
    await t.notThrowsAsync(fc.assert(fc.asyncProperty(fc.record(arbitraries), holds), settings(quick)));
  });
}

property(
  'jsonItems gives the items that JSON.parse does, at every cut of the chunks',
  60,
  { entry: entries, form: fc.constantFrom(...Object.keys(FORMS)), document: documents },
  async ({ entry, form, document: { text, path } }) => {
    const expected = { values: valueAt(text, path), error: undefined };
    const whole = FORMS[form](text);
    assert.deepEqual(await read(entry, oneByOne(whole), { path }), expected);
    for (let at = 0; at < whole.length; at++)
      assert.deepEqual(await read(entry, [whole.slice(0, at), whole.slice(at)], { path }), expected);
  },
);

property(
  'a document that is cut short gives only whole items, and then an error with its last line',
  60,
  { entry: entries, document: documents },
  async ({ entry, document: { text, path } }) => {
    const items = valueAt(text, path);
    for (let end = 1; end < text.trimEnd().length; end++) {
      const start = text.slice(0, end);
      const { values, error } = await read(entry, [start], { path });
      assert.deepEqual(values, items.slice(0, values.length));
      assert.equal(error.line, start.split(/\r\n|\r|\n/).length);
    }
  },
);

const mutation = fc.record({
  at: fc.nat(),
  removed: fc.nat(2),
  added: fc.constantFrom('', ...'"\\,:[]{}0159-+.eEutfn/ \t\n\r\0\v\x7f\u00A0\uFEFFé'),
});

function mutate(text, { at, removed, added }) {
  const characters = [...text];
  characters.splice(at % (characters.length + 1), removed, added);
  return characters.join('');
}

function isJson(text) {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

property(
  'a mutated document is accepted exactly when JSON.parse accepts it, and its outcome does not depend on cuts',
  1000,
  {
    entry: entries,
    form: fc.constantFrom('marked text', 'marked UTF-8', 'marked UTF-16BE'),
    document: documents,
    mutations: fc.array(mutation, { minLength: 1, maxLength: 2 }),
    maximumItemLength: fc.integer({ min: 1, max: 20 }),
  },
  async ({ entry, form, document: { text: original, path }, mutations, maximumItemLength }) => {
    const text = mutations.reduce(mutate, original);
    const whole = FORMS[form](text);
    const outcome = await read(entry, [whole], { path });
    if (!isJson(text)) assert.equal(outcome.error?.name, 'SyntaxError');
    else if (!Array.isArray(valueAt(text, path))) assert.match(outcome.error.message, /has no array/);
    else assert.deepEqual(outcome, { values: valueAt(text, path), error: undefined });

    assert.deepEqual(await read(entry, oneByOne(whole), { path }), outcome);
    const limited = { path, maximumItemLength };
    assert.deepEqual(await read(entry, oneByOne(whole), limited), await read(entry, [whole], limited));
  },
);

property(
  'any bytes in a string are decoded as lines decodes them, wherever the chunks are cut',
  300,
  {
    encoding: fc.constantFrom('utf-8', 'shift_jis', 'euc-jp', 'euc-kr', 'gb18030', 'big5', 'windows-1255'),
    undecodable: fc.constantFrom('error', 'replace'),
    bytes: fc.array(fc.oneof(fc.integer({ min: 0x80, max: 0xff }), fc.constantFrom(0x30, 0x39, 0x41, 0x7c))),
  },
  async ({ bytes, ...options }) => {
    const whole = Buffer.from([...Buffer.from('["'), ...bytes, ...Buffer.from('   "]')]);
    const line = await outcomeOf(Node.lines(whole, options));
    const outcome = await read('node', oneByOne(whole), options);
    if (line.error) assert.match(outcome.error.message, /encoding option/);
    else assert.deepEqual(outcome, { values: JSON.parse(line.values[0]), error: undefined });
    assert.deepEqual(await read('node', [whole], options), outcome);
  },
);
