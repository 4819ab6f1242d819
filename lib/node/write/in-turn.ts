import { ignore } from '../../base/promises.js';

/** For each path, a promise that resolves when the last task in its queue has finished. */
const queues = new Map<string, Promise<void>>();

/** Runs `task` once every earlier task of this process for the same path has finished. */
export async function inTurn(path: string, task: () => Promise<void>): Promise<void> {
  const running = Promise.resolve(queues.get(path)).then(task);
  const finished = running.catch(ignore);
  queues.set(path, finished);
  try {
    await running;
  } finally {
    if (queues.get(path) === finished) queues.delete(path);
  }
}
