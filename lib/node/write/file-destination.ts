import { randomBytes } from 'node:crypto';
import { constants, type Stats } from 'node:fs';
import { access, type FileHandle, open, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { handled, ignore } from '../../base/promises.js';
import type { Resource } from '../../kit/scope.js';
import type { ExistingText } from '../../records/printer.js';
import { codeOf, explain } from '../file-errors.js';
import { isSameFile, registerAppend } from '../own-appends.js';
import type { Destination, PrintFirst } from './destination.js';
import { appendingEncoder, type Encoder, freshEncoder } from './encoders.js';
import { inTurn } from './in-turn.js';

const statIfThere = (path: string): Promise<Stats | undefined> =>
  stat(path).catch(error => (codeOf(error) === 'ENOENT' ? undefined : Promise.reject(error)));

/** The options of a writer that decide how a file is opened. At most one is true. */
export interface FileMode {
  readonly append: boolean;
  readonly atomic: boolean;
}

/**
 * Writes to a path. An existing file is replaced by renaming a finished copy over it, and with `atomic` a new file is
 * made in that way too. Otherwise a new file is written in place, and removed if the run fails. With `append`, or for a
 * device or a pipe, writes go straight to the path and are not undone.
 */
export class FileDestination implements Destination {
  readonly ready: Promise<unknown>;
  readonly #attempted: string;
  /** The path as the user gave it. Its extension chooses the format. */
  readonly #given: string;
  /** The path with its symbolic links followed. */
  readonly #path: string;
  /** Aborts when this is closed. */
  readonly #closer = new AbortController();
  #file?: FileHandle;
  #encoder?: Encoder;
  #appending?: Resource;
  /** The path of the new file or the copy that this run created. It is removed unless the run succeeds. */
  #createdPath?: string;
  #isNew = false;
  /** The size of the file when the encoder for appending was chosen. */
  #sampledSize = 0;
  #written = 0;
  /** True for a pipe or a device. */
  #mayBlock = false;
  /** Set by `writeFirst`, so that the next append to ask what the file holds never sees half of a write. */
  #takesTurns = false;
  /** The pending operation, which `close` has to wait for. */
  #busy: Promise<unknown> = Promise.resolve();

  constructor(name: string, given: string, path: string, mode: FileMode) {
    this.#attempted = `${name}: cannot write ${given}`;
    this.#given = given;
    this.#path = path;
    this.ready = handled(this.#track(this.#open(mode)));
  }

  write(text: string): Promise<boolean> {
    const mustWait = this.#takesTurns || this.#encoder!.owesLineBreak?.();
    const writing = mustWait ? inTurn(this.#path, () => this.#writeInTurn(text)) : this.#write(text);
    return this.#track(writing).then(() => true);
  }

  async writeFirst(print: PrintFirst): Promise<boolean> {
    const { signal } = this.#closer;
    const readAndWrite = async (): Promise<void> => {
      const existing = this.#takesTurns && !signal.aborted ? await this.#track(this.#existingText()) : undefined;
      if (signal.aborted) return;
      // An error in a value is no fault of the file, so this call is not tracked.
      const text = print(existing);
      if (text) await this.#track(this.#write(text));
    };
    this.#takesTurns = !!this.#encoder!.takeOverText;
    await (this.#takesTurns ? inTurn(this.#path, readAndWrite) : readAndWrite());
    return true;
  }

  commit(): Promise<void> {
    return this.#track(this.#commit());
  }

  close(): unknown {
    this.#closer.abort();
    const closing = this.#busy.then(async () => {
      this.#encoder?.close?.();
      this.#appending?.close();
      const own = this.#createdPath ? await this.#file!.stat().catch(ignore) : undefined;
      await this.#file?.close().catch(ignore);
      if (!this.#createdPath) return;
      // Keep the file if somebody else has replaced it or added to it meanwhile.
      const present = await statIfThere(this.#createdPath);
      if (!own || (isSameFile(own, present) && own.size <= this.#written)) await rm(this.#createdPath, { force: true });
    });
    if (!this.#mayBlock) return closing;
    // An open or a write on a pipe or a device may never finish, so nobody waits for this close.
    handled(closing);
    return undefined;
  }

  /** Makes `close` wait for the operation, and puts the path into its error. */
  #track<T>(operation: Promise<T>): Promise<T> {
    this.#busy = operation.catch(ignore);
    return operation.catch(error => Promise.reject(explain(this.#attempted, error)));
  }

  async #open({ append, atomic }: FileMode): Promise<void> {
    const path = this.#path;
    const existing = await statIfThere(path);
    this.#mayBlock = existing !== undefined && !existing.isFile();
    if (atomic && this.#mayBlock && !existing!.isDirectory())
      throw new Error('it is a device or a pipe, which gets each write at once. Leave out atomic');
    this.#isNew = !existing;
    this.#sampledSize = existing?.size ?? 0;
    if (this.#closer.signal.aborted) return;
    this.#encoder =
      append && !this.#mayBlock
        ? await appendingEncoder(this.#given, this.#sampledSize, this.#closer.signal)
        : freshEncoder(this.#given);
    if (append || this.#mayBlock) {
      this.#file = await open(path, append ? 'a' : 'w');
      this.#appending = registerAppend(await this.#file.stat());
    } else if (existing) {
      await this.#openCopy(existing);
    } else if (atomic) {
      const hidden = hiddenPathBeside(path);
      this.#file = await open(hidden, 'wx');
      this.#createdPath = hidden;
    } else {
      this.#file = await open(path, 'ax').catch(error =>
        codeOf(error) === 'EEXIST' ? undefined : Promise.reject(error),
      );
      if (this.#file) this.#createdPath = path;
      else await this.#openCopy(await stat(path));
    }
  }

  async #openCopy({ mode, uid, gid }: Stats): Promise<void> {
    const folder = dirname(this.#path);
    // A rename needs no permission on the file itself, so without this check it would replace a read-only file.
    await access(this.#path, constants.W_OK);
    const copy = hiddenPathBeside(this.#path);
    const file = await open(copy, 'wx', 0o600).catch(cause => {
      if (!['EACCES', 'EPERM', 'EROFS'].includes(codeOf(cause)!)) throw cause;
      const fault = `replacing it needs a temporary copy, and its folder ${folder} does not allow one`;
      throw explain(`${fault}. Make the folder writable, or pass a write stream`, cause);
    });
    this.#file = file;
    this.#createdPath = copy;
    // These may fail: only root can change a file's owner, and some file systems have no modes.
    await file.chown(uid, gid).catch(() => file.chown(-1, gid).catch(ignore));
    await file.chmod(mode).catch(ignore);
    // A change of group is harmless if the group has the same permissions as everybody else.
    const groupMatters = ((mode >> 3) & 7) !== (mode & 7);
    if (groupMatters && (await file.stat()).gid !== gid)
      throw new Error('a copy could not keep its group, which this user is not in. Pass a write stream');
  }

  async #write(text: string): Promise<void> {
    await this.#put(await this.#encoder!.encode(text));
  }

  /** Another writer may have ended the last line since the file was sampled. A second break would make a blank line. */
  async #writeInTurn(text: string): Promise<void> {
    if (this.#encoder!.owesLineBreak?.()) await this.#sampleAgainIfChanged();
    if (!this.#closer.signal.aborted) await this.#write(text);
  }

  async #existingText(): Promise<ExistingText | undefined> {
    await this.#sampleAgainIfChanged();
    return this.#encoder!.takeOverText!();
  }

  async #sampleAgainIfChanged(): Promise<void> {
    const own = await this.#file!.stat();
    if (own.size !== this.#sampledSize && isSameFile(own, await statIfThere(this.#path)))
      this.#encoder = await appendingEncoder(this.#given, own.size, this.#closer.signal);
  }

  async #put(bytes: Buffer): Promise<void> {
    const file = this.#file!;
    const before = this.#written;
    try {
      while (this.#written < before + bytes.length)
        this.#written += (await file.write(bytes, this.#written - before)).bytesWritten;
    } catch (error) {
      // A full disk must not leave half a line, or half a gzip member, at the end of a file that stays.
      const part = this.#written - before;
      if (part && !this.#mayBlock) await file.truncate((await file.stat()).size - part).catch(ignore);
      throw error;
    }
  }

  async #commit(): Promise<void> {
    const file = this.#file!;
    const created = this.#createdPath;
    if (this.#encoder!.end) await this.#put(await this.#encoder!.end());
    if (!created && !this.#isNew) return file.close();
    await file.sync();
    if (created && (await isDisplaced(file, created)))
      throw new Error('somebody else replaced or removed it while it was being written');
    if (this.#closer.signal.aborted) return;
    await file.close();
    if (created && created !== this.#path) await renameOver(created, this.#path);
    this.#createdPath = undefined;
    await syncFolder(dirname(this.#path));
  }
}

/** A fresh name in the same folder, since a rename cannot move a file to another file system. */
const hiddenPathBeside = (path: string): string =>
  join(dirname(path), `.${basename(path).slice(0, 48)}.${randomBytes(6).toString('hex')}.tmp`);

/** Whether the file has been deleted, or another file is at its path. A file that was only renamed is fine. */
async function isDisplaced(file: FileHandle, path: string): Promise<boolean> {
  const [own, present] = await Promise.all([file.stat(), statIfThere(path)]);
  return present ? !isSameFile(own, present) : own.nlink === 0;
}

async function renameOver(copy: string, path: string): Promise<void> {
  try {
    await rename(copy, path);
  } catch (error) {
    if (codeOf(error) !== 'EBUSY') throw error;
    const fault =
      'it is in use or is a mount point, such as a file bound into a container, so a copy cannot replace it';
    throw explain(`${fault}. Mount its folder instead, or pass a write stream`, error);
  }
}

/** Makes a new or renamed file survive a power cut. Some systems cannot sync a folder, so only an I/O error counts. */
async function syncFolder(path: string): Promise<void> {
  const folder = await open(path, 'r').catch(ignore);
  await folder
    ?.sync()
    .catch(error => {
      if (codeOf(error) === 'EIO') throw error;
    })
    .finally(() => folder.close());
}
