/** Every installed copy of pullrx keeps the codes that it has warned of in one set, under this global key. */
const WARNED: unique symbol = /* @__PURE__ */ Symbol.for('pullrx.warned');

interface Host {
  [WARNED]?: Set<string>;
  process?: Partial<Pick<NodeJS.Process, 'emitWarning'>>;
}

/**
 * Tells the user of a call that is accepted, but is almost surely not what was meant. Only the first warning with each
 * `code` is given in a process. The message should name the stage, and what to write instead.
 */
export function warn(code: `PULLRX_${string}`, message: string): void {
  const host = globalThis as Host;
  host[WARNED] ??= new Set();
  if (host[WARNED].has(code)) return;
  host[WARNED].add(code);
  if (host.process?.emitWarning) host.process.emitWarning(message, { type: 'PullrxWarning', code });
  else console.warn(`[${code}] PullrxWarning: ${message}`);
}
