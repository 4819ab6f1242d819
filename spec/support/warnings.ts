import { setImmediate as nextTurn } from 'node:timers/promises';

/** The process warnings that `body` gives, as if pullrx had given none before. They are not printed. */
export async function warningsOf(body) {
  const warnings = [];
  const printers = process.listeners('warning');
  delete globalThis[Symbol.for('pullrx.warned')];
  process.removeAllListeners('warning');
  process.on('warning', ({ name, code, message }: NodeJS.ErrnoException) => warnings.push({ name, code, message }));
  try {
    await body();
    await nextTurn();
  } finally {
    process.removeAllListeners('warning');
    for (const printer of printers) process.on('warning', printer);
  }
  return warnings;
}
