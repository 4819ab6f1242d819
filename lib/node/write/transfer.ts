import type { Inlet } from '../../kit/inlet.js';
import { NOTHING } from '../../kit/steps.js';
import type { Printer } from '../../records/printer.js';
import { Printout } from '../../records/printout.js';
import { Batcher } from '../../sinks/batcher.js';
import type { Destination } from './destination.js';

/** Takes the values of one run through a printer to a destination. */
export class Transfer<T> {
  readonly #input: Inlet<T>;
  readonly #printout: Printout<T>;
  /** Fills while the destination opens. There is none if the printer must first see what the destination holds. */
  readonly #earlyBatches?: Batcher<T>;
  #isStopped = false;

  constructor(input: Inlet<T>, printer: Printer<T>) {
    this.#input = input;
    this.#printout = new Printout(printer);
    if (!printer.readsExisting) this.#earlyBatches = this.#startBatches();
  }

  /** Says that the destination has ended or failed, and takes no more. */
  readonly stop = (): void => {
    this.#isStopped = true;
    this.#input.scope.notify();
  };

  /** If the input fails, the values before the error are written, but not the tail, and then this rejects. */
  async writeTo(destination: Destination): Promise<void> {
    const { scope } = this.#input;
    const send = async (text: string): Promise<void> => {
      if (!(await destination.write(text))) this.stop();
    };
    if (!this.#earlyBatches) await this.#writeFirstTo(destination);
    scope.throwIfStopped();
    if (this.#isStopped) return;
    const batches = this.#earlyBatches ?? this.#startBatches();
    await batches.writeAll(
      batch => send(this.#printout.join(batch)),
      () => this.#isStopped,
    );
    scope.throwIfStopped();
    const ending = this.#isStopped ? '' : this.#printout.end();
    if (ending) await send(ending);
  }

  #startBatches(): Batcher<T> {
    return new Batcher(this.#input, value => this.#printout.next(value));
  }

  async #writeFirstTo(destination: Destination): Promise<void> {
    const input = this.#input;
    await input.scope.until(() => input.ready() || input.ended || this.#isStopped);
    if (this.#isStopped) return;
    // If the input has failed, `wait` throws its error.
    const first = (await input.wait()) ? input.take() : NOTHING;
    input.scope.throwIfStopped();
    if (!(await destination.writeFirst(existing => this.#printout.begin(first, existing)))) this.stop();
  }
}
