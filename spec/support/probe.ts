/**
 * A source that records how it is used. After its values it ends, fails with `error`, or with `silent` never answers.
 * Each value takes `every` ms (a number, or one for each value), and closing takes `closeTakes` ms.
 */
export function probe(
  values,
  { every = 0, silent = false, error = undefined, closeTakes = 0, closeError = undefined } = {},
) {
  const record = {
    opened: 0,
    reads: 0,
    pending: 0,
    finished: 0,
    closes: 0,
    closed: 0,
    closedWhileReading: false,
    misuse: [],
    [Symbol.asyncIterator]() {
      record.opened++;
      const iterator = values[Symbol.iterator]();
      let over = false;
      let index = 0;
      let timer;
      return {
        next() {
          if (over) record.misuse.push('read after the end');
          if (record.pending >= record.opened) record.misuse.push('overlapping reads');
          record.reads++;
          record.pending++;
          const result = iterator.next();
          const wait = Array.isArray(every) ? every[index++] : every;
          const answer = new Promise((resolve, reject) => {
            const send = () => (result.done && error ? reject(error) : resolve(result));
            if (result.done && silent) return;
            if (wait) timer = setTimeout(send, wait);
            else send();
          });
          // Noted when the answer arrives, which is just before the reader hears of it.
          const arrived = () => {
            record.pending--;
            if (result.done && !over) record.finished++;
            over ||= result.done;
          };
          answer.then(arrived, arrived);
          return answer;
        },
        async return() {
          if (over) record.misuse.push('closed after the end');
          over = true;
          record.closes++;
          record.closedWhileReading ||= record.pending > 0;
          clearTimeout(timer);
          if (closeTakes) await new Promise(resolve => setTimeout(resolve, closeTakes));
          record.closed++;
          if (closeError) throw closeError;
          return { done: true, value: undefined };
        },
      };
    },
  };
  return record;
}

export const silent = (...values) => probe(values, { silent: true });

export const naturals = {
  *[Symbol.iterator]() {
    for (let value = 1; ; value++) yield value;
  },
};

/** What is wrong with how a probe was left: every opened run must have finished or been closed, once. */
export function leftOpen({ opened, finished, closes, misuse }) {
  return [
    ...misuse,
    ...(opened === finished + closes ? [] : [`${opened} opened, ${finished} finished, ${closes} closed`]),
  ];
}

/** Reads to the end, and gives the values and the error if there is one. */
export async function outcomeOf(source) {
  const values = [];
  try {
    for await (const value of source) values.push(value);
    return { values };
  } catch (error) {
    return { values, error };
  }
}

/** The errors that are raised as uncaught while `body` runs. */
export async function uncaught(body) {
  const errors = [];
  process.setUncaughtExceptionCaptureCallback(error => errors.push(error));
  try {
    await body();
    await new Promise(resolve => setImmediate(resolve));
  } finally {
    process.setUncaughtExceptionCaptureCallback(null);
  }
  return errors;
}
