import * as Rx from 'pullrx';

const reason = new Error('stop');
const expectReason = error => error === reason || Promise.reject(error);

async function loop(values, seen) {
  for await (const value of values) seen.push(value);
}

/**
 * The ways to stop. Each starts reading, and returns `stop`, which gives a promise of the reader having finished. A
 * `signal` that it was given must be left with no listener.
 */
export const stops = {
  return(stream, seen) {
    const iterator = stream[Symbol.asyncIterator]();
    const reading = loop(iterator, seen);
    return () => Promise.all([iterator.return(), reading]);
  },
  unsubscribe(stream, seen, { signal }) {
    const unsubscribe = stream.onValue(value => seen.push(value), { signal });
    return async () => unsubscribe();
  },
  'the signal of a subscription'(stream, seen, controller) {
    const done = new Promise(onDone =>
      stream.onValue(value => seen.push(value), { signal: controller.signal, onDone }),
    );
    return () => (controller.abort(reason), done);
  },
  'the signal of a sink'(stream, seen, controller) {
    const reading = Rx.forEach(stream, value => seen.push(value), { signal: controller.signal });
    return () => (controller.abort(reason), reading.then(() => Promise.reject(new Error('resolved')), expectReason));
  },
  'the signal of an iterator'(stream, seen, controller) {
    const reading = loop(stream[Symbol.asyncIterator](controller.signal), seen);
    return () => (controller.abort(reason), reading.then(() => Promise.reject(new Error('ended')), expectReason));
  },
  dispose(stream, seen) {
    const reading = loop(stream, seen);
    return () => (stream.dispose(), reading);
  },
  "return, behind a user's generator"(stream, seen) {
    return stops.return(
      stream.pipe(async function* (source) {
        yield* source;
        seen.push('flushed');
      }),
      seen,
    );
  },
};

/** The ways to start reading. Each gives a promise of all the values. */
export const starts = {
  sink: stream => Rx.toArray(stream),
  async loop(stream) {
    const seen = [];
    await loop(stream, seen);
    return seen;
  },
  onValue: stream =>
    new Promise((resolve, onError) => {
      const seen = [];
      stream.onValue(value => seen.push(value), { onDone: () => resolve(seen), onError });
    }),
};

export const OPAQUE = [undefined, null, 0, '', false, NaN, Symbol('own')];

/** Each message has the form `name: parameter must be …, got …`. */
export function expectRefusal(t, name, call) {
  const error = t.throws(call);
  t.true(error instanceof TypeError || error instanceof RangeError);
  t.regex(error.message, new RegExp(`^${name}: .+ must be .+, got .+`));
}
