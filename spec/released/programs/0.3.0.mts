// A program written against pullrx 0.3.0. Once that is out, never edit it: if it fails, the package has broken a
// released program. It uses what that release added. The rest of the release is in the earlier files.
import assert from 'node:assert/strict';
import * as Rx from 'pullrx';
import { jsonLines, lines, type LinesOptions, writeLines } from 'pullrx/node';

// Bytes that do not decode
const stray = Uint8Array.from([0x22, 0xff, 0x22, 0x0a, 0x31, 0x0a]);
const lenient: LinesOptions = { undecodable: 'replace' };
const replaced: string[] = await Rx.toArray(lines(stray, lenient));
assert.deepEqual(replaced, ['"\uFFFD"', '1']);

const invalid: number[] = [];
const valid = jsonLines<number>(stray, { undecodable: 'error', onInvalid: ({ line }) => invalid.push(line) });
assert.deepEqual([await Rx.toArray(valid), invalid], [[1], [1]]);

// Web streams as outputs
const written: Uint8Array[] = [];
await writeLines(['one'], new WritableStream<Uint8Array>({ write: bytes => void written.push(bytes) }));
assert.equal(Buffer.concat(written).toString(), 'one\n');

const passage = new TransformStream<Uint8Array, Uint8Array>();
const [passed] = await Promise.all([Rx.toArray(lines(passage.readable)), writeLines(['two'], passage)]);
assert.deepEqual(passed, ['two']);

// An emitter that has only on and off
const listeners = new Map<string, (value: unknown) => void>();
const emitter = {
  on: (name: string, listener: (value: unknown) => void) => listeners.set(name, listener),
  off: (name: string) => listeners.delete(name),
};
const next: Promise<string> = Rx.takeNextValue(Rx.From.event<string>(emitter, 'word'));
listeners.get('word')!('three');
assert.equal(await next, 'three');

console.log('done');
