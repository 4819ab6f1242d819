import type { Codec, Sized } from './codec.js';

/** Stands in for a line that does not decode, for a reader that deals with bad lines itself. */
export interface UndecodableLine {
  /** With U+FFFD in place of the bad bytes. */
  readonly text: string;
  /** What is wrong, in words for `blame`. */
  readonly fault: string;
}

export type Line = string | UndecodableLine;

export interface SplitterSettings {
  /** Words an error about the line with this number. */
  readonly blame: (line: number, fault: string) => string;
  readonly maximumLineLength: number;
  /** The user named no encoding, so text that looks like the wrong one is an error. */
  readonly guessing: boolean;
  /** As the option of that name. With `'report'`, such a line comes as an `UndecodableLine`. */
  readonly undecodable: 'error' | 'replace' | 'report';
}

/** Turns chunks into lines. This part keeps the unfinished line, and decodes and checks single ones. */
export abstract class Splitter<Chunk extends Sized> {
  /** What is wrong with the line after those last returned. */
  fault?: Error;
  protected readonly codec: Codec<Chunk>;
  protected readonly settings: SplitterSettings;
  protected unfinishedLength = 0;
  protected count = 0;
  /** The last bytes of a chunk, which mean nothing until the next has come. */
  protected carried?: Chunk;
  #unfinished: Chunk[] = [];

  constructor(codec: Codec<Chunk>, settings: SplitterSettings) {
    this.codec = codec;
    this.settings = settings;
  }

  /** The lines that this chunk completes, in runs. */
  abstract push(chunk: Chunk): Line[][];

  /** The last line, if nothing ends it. */
  end(): Line[] {
    if (this.carried) this.keep(this.carried);
    const lines: Line[] = [];
    if (this.unfinishedLength) this.addLine(lines, this.codec.join(this.#unfinished));
    return lines;
  }

  protected keep(part: Chunk): void {
    this.#unfinished.push(this.codec.copy(part));
    this.unfinishedLength += part.length;
    this.#checkLength(this.unfinishedLength);
  }

  protected finish(part: Chunk): Chunk {
    const whole = this.codec.join([...this.#unfinished, part]);
    this.#unfinished = [];
    this.unfinishedLength = 0;
    return whole;
  }

  protected addLine(lines: Line[], line: Chunk): void {
    this.#checkLength(line.length);
    if (this.fault) return;
    const { undecodable } = this.settings;
    const decoded = this.codec.decode(line);
    const text = decoded ?? this.codec.decodeReplacing(line);
    if (decoded === undefined && undecodable === 'error') {
      this.#fail(TypeError, this.#decodingFault());
    } else if (this.looksMisread(text)) {
      this.#fail(TypeError, zerosFault(text));
    } else {
      const isReported = decoded === undefined && undecodable === 'report';
      lines.push(isReported ? { text, fault: this.#decodingFault() } : text);
      this.count++;
    }
  }

  /** Unmarked UTF-16 can be valid UTF-8, but then its first line break puts a zero into line 1 or 2. */
  protected looksMisread(text: string): boolean {
    return this.settings.guessing && this.count < 2 && text.includes('\0');
  }

  #decodingFault(): string {
    return (
      `is not valid ${this.codec.name}. Set the encoding option to what it was saved as, such as 'windows-1252', ` +
      "or set undecodable: 'replace' to read such bytes as U+FFFD"
    );
  }

  #checkLength(length: number): void {
    const limit = this.settings.maximumLineLength;
    if (length > limit) this.#fail(RangeError, `is longer than the maximumLineLength option allows (${limit})`);
  }

  #fail(Kind: new (message: string) => Error, fault: string): void {
    this.fault ??= new Kind(this.settings.blame(this.count + 1, fault));
  }
}

/** Says what is wrong with a line that has zero bytes, and what to do about it. */
function zerosFault(text: string): string {
  // A line of UTF-16 can start with a zero byte or two, but not with four.
  if (text.startsWith('\0\0\0\0')) {
    return (
      "starts with zero bytes, as a log can after logrotate's copytruncate. " +
      "Set encoding: 'utf-8' to read them as part of the line, or follow: true to skip them"
    );
  }
  return (
    'has zero bytes, as UTF-16 with no byte-order mark does. ' +
    "If it is UTF-16, set the encoding option, such as 'utf-16le'. If zeros end its lines, set the separator option"
  );
}
