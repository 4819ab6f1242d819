// host.ts, for a runtime that is not Node.

/**
 * In a page or its workers this is a message, because a hidden tab runs its timers only once a second. Elsewhere it is
 * a timer, since in workerd, which has no `location`, a message gives timers no turn.
 */
export function nextTurn(callback: () => void): void {
  if (!globalThis.MessageChannel || !globalThis.location) {
    setTimeout(callback);
    return;
  }
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    callback();
  };
  port2.postMessage(0);
}

export const keepContext = (): ((call: () => void) => void) => call => call();

export const startTimer = (fire: () => void, millis: number): unknown => setTimeout(fire, millis);

export function watchSignal(signal: AbortSignal, watcher: () => void): () => void {
  signal.addEventListener('abort', watcher);
  return () => signal.removeEventListener('abort', watcher);
}

export const now = (): number => performance.now();
