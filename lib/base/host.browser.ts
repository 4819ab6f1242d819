// host.ts, for a runtime that is not Node.

/** A message where there are messages, because a hidden tab runs its timers only once a second. */
export function nextTurn(callback: () => void): void {
  if (!globalThis.MessageChannel) {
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
