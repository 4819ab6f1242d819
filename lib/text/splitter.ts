import type { Assembler } from './assembler.js';
import type { Codec, Sized } from './codec.js';

export interface SplitterSettings {
  /** Builds an error message, such as "lines: line 3 of app.log " followed by `fault`. */
  readonly blame: (line: number, fault: string) => string;
  /** How an error about the whole input starts, such as "lines: cannot read app.log". */
  readonly attempted: string;
  readonly maximumLineLength: number;
  /** Whether a zero in the first two lines is an error. It is a sign that the default encoding is the wrong one. */
  readonly rejectsZeros: boolean;
  /** What to do with a line that does not decode. With `'report'`, it is returned as an `UndecodableLine`. */
  readonly undecodable: 'error' | 'replace' | 'report';
}

/** Is told where each line and each line break is, in order. Together they make up the whole input. */
export interface LineObserver<Chunk> {
  /** The line, without its break, is this part of `chunk`. */
  onLine(chunk: Chunk, start: number, end: number): void;
  onBreak(length: number): void;
  /** The input has ended. If a line follows, it has no break. */
  onEnd(): void;
}

/** Where in a text the input starts, and who keeps track of the place from there on. */
export interface Origin<Chunk> {
  readonly linesBefore?: number;
  /** If the input starts just after a CR, an LF at its start is not a second line break. */
  readonly afterCarriageReturn?: boolean;
  readonly observer?: LineObserver<Chunk>;
  /** What the format has made of the start of the text, if the input begins after that. */
  readonly head?: unknown;
}

/**
 * Turns chunks into records. A subclass finds where the lines end, this class joins, decodes and checks them, and an
 * assembler makes records of them.
 */
export abstract class Splitter<Chunk extends Sized, R> {
  protected readonly assembler: Assembler<R>;
  protected readonly codec: Codec<Chunk>;
  protected readonly settings: SplitterSettings;
  protected readonly observer?: LineObserver<Chunk>;
  protected unfinishedLength = 0;
  /** The number of the latest line. */
  protected count: number;
  /** The end of the previous chunk, if it may be half a code unit or the start of a separator. */
  protected carried?: Chunk;
  #unfinished: Chunk[] = [];
  #fault?: Error;

  constructor(codec: Codec<Chunk>, settings: SplitterSettings, origin: Origin<Chunk>, assembler: Assembler<R>) {
    this.assembler = assembler;
    this.codec = codec;
    this.settings = settings;
    this.observer = origin.observer;
    this.count = origin.linesBefore ?? 0;
  }

  /** The first error. It is stored, not thrown, so that the good records before it can be returned. */
  get fault(): Error | undefined {
    return this.assembler.fault ?? this.#fault;
  }

  get head(): unknown {
    return this.assembler.head;
  }

  /**
   * The records that this chunk completes, in lists. A list may be made only when it is asked for, so that few are
   * alive when the garbage collector runs. Read them all before the next call.
   */
  abstract push(chunk: Chunk): Iterable<R[]>;

  /** Call this when the input has ended. Returns the records that are left, such as a last line with no line end. */
  end(): R[] {
    if (this.carried) this.keep(this.carried);
    this.observer?.onEnd();
    const records: R[] = [];
    if (this.unfinishedLength) this.addLine(records, this.codec.join(this.#unfinished), '');
    if (!this.fault) this.assembler.end?.(records);
    return records;
  }

  /** Adds `part` to the unfinished line. */
  protected keep(part: Chunk): void {
    this.#unfinished.push(this.codec.copy(part));
    this.unfinishedLength += part.length;
    this.#checkLength(this.unfinishedLength);
  }

  /** Returns the unfinished line with `part` as its end, and starts a new one. */
  protected finish(part: Chunk): Chunk {
    const whole = this.codec.join([...this.#unfinished, part]);
    this.#unfinished = [];
    this.unfinishedLength = 0;
    return whole;
  }

  /** Decodes one line and gives it to the assembler, or sets `fault`. */
  protected addLine(records: R[], line: Chunk, lineBreak: string): void {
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
      this.assembler.takeLine(records, isReported ? { text, fault: this.#decodingFault() } : text, lineBreak);
      this.count++;
      this.observer?.onLine(line, 0, line.length);
    }
  }

  /** UTF-16 with no byte-order mark can pass for UTF-8, but its first line break then puts a zero into line 1 or 2. */
  protected looksMisread(text: string): boolean {
    return this.settings.rejectsZeros && this.count < 2 && text.includes('\0');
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
    this.#fault ??= new Kind(this.settings.blame(this.count + 1, fault));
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
