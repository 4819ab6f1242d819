import { setTimeout } from 'node:timers/promises';

/** A client whose reconnecting needs no handler of the caller's. */
export async function connect(url, options) {
  // Slow to load, and many specs come here only for `eventually`.
  const { createClient } = await import('redis');
  return createClient({ url, ...options })
    .on('error', () => {})
    .connect();
}

/** Another process keeps its own time, so its state can only be asked for again and again. */
export async function eventually(holds) {
  for (let tries = 0; tries < 6000; tries++) {
    if (await holds()) return;
    await setTimeout(10);
  }
  throw new Error(`Never came true: ${holds}`);
}
