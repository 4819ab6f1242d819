import { Buffer } from 'node:buffer';
import { randomBytes } from 'node:crypto';
import { constants, type Stats } from 'node:fs';
import { access, type FileHandle, open, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { handled, ignore } from '../core/promises.js';
import type { Destination } from './destination.js';
import { codeOf, explain } from './file-errors.js';

/**
 * A file to write to. One that exists is replaced by renaming a finished copy over it; a new one is written in place,
 * and removed if the run fails. Appending, a device and a pipe are written to directly.
 */
export class FileDestination implements Destination {
  readonly ready: Promise<unknown>;
  readonly #attempted: string;
  #file?: FileHandle;
  /** The file that this run made, to be removed unless it succeeds. */
  #made?: string;
  #replaces?: string;
  #prefix = '';
  #mayBlock = false;
  #closed = false;
  /** The operation under way, which a close has to wait for. */
  #busy: Promise<unknown> = Promise.resolve();

  constructor(name: string, path: string, append: boolean) {
    this.#attempted = `${name}: cannot write ${path}`;
    this.ready = handled(this.#track(this.#open(path, append)));
  }

  async write(text: string): Promise<boolean> {
    await this.#track(this.#file!.writeFile(this.#prefix + text));
    this.#prefix = '';
    return true;
  }

  commit(): Promise<void> {
    return this.#track(this.#commit());
  }

  close(): unknown {
    this.#closed = true;
    const closing = this.#busy.then(async () => {
      await this.#file?.close().catch(ignore);
      if (this.#made) await rm(this.#made, { force: true });
    });
    return this.#mayBlock ? void handled(closing) : closing;
  }

  #track<T>(operation: Promise<T>): Promise<T> {
    this.#busy = operation.catch(ignore);
    return operation.catch(error => Promise.reject(explain(this.#attempted, error)));
  }

  async #open(path: string, append: boolean): Promise<void> {
    const existing = await stat(path).catch(error => (codeOf(error) === 'ENOENT' ? undefined : Promise.reject(error)));
    this.#mayBlock = !!existing && !existing.isFile();
    if (this.#closed) return;
    if (existing?.isFile() && !append) return this.#openCopy(await realpath(path), existing);
    if (existing?.isFile() && (await lacksFinalBreak(path, existing))) this.#prefix = '\n';
    this.#file = await open(path, append ? 'a' : 'w');
    if (!existing && !append) this.#made = await realpath(path);
  }

  async #openCopy(path: string, { mode, uid, gid }: Stats): Promise<void> {
    // A rename would go through where a write is not allowed.
    await access(path, constants.W_OK);
    const copy = join(dirname(path), `.${basename(path).slice(0, 48)}.${randomBytes(6).toString('hex')}.tmp`);
    const file = (this.#file = await open(copy, 'wx', 0o600));
    [this.#made, this.#replaces] = [copy, path];
    // Only some users may give a file away, and only some file systems have modes.
    await file.chown(uid, gid).catch(ignore);
    await file.chmod(mode).catch(ignore);
  }

  async #commit(): Promise<void> {
    if (this.#replaces) await this.#file!.sync();
    await this.#file!.close();
    if (this.#closed) return;
    if (this.#replaces) await rename(this.#made!, this.#replaces);
    this.#made = undefined;
  }
}

/** Appending to such a file would join two lines. */
async function lacksFinalBreak(path: string, { size }: Stats): Promise<boolean> {
  const file = size ? await open(path, 'r').catch(ignore) : undefined;
  if (!file) return false;
  try {
    const { buffer } = await file.read(Buffer.alloc(1), 0, 1, size - 1);
    return buffer[0] !== 10 && buffer[0] !== 13;
  } finally {
    await file.close();
  }
}
