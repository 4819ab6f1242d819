import { expectFunction, expectOptions, expectSignal } from '../base/checks.js';
import { Call } from '../kit/call.js';
import { generate, type Values } from '../kit/generate.js';
import { Inlet } from '../kit/inlet.js';
import { inner, type InnerValue } from '../kit/inner.js';
import type { Scope } from '../kit/scope.js';
import { labelled } from '../kit/steps.js';
import type { Source } from '../stream/source.js';
import { Stream } from '../stream/stream.js';
import type { SourceOptions } from './pushed.js';

/** What the `open` of `From.defer` is given. */
export interface Opening {
  /** Aborts when this run is over, however it ends. */
  readonly signal: AbortSignal;
}

/**
 * The values of the source that `open` returns or resolves to. `open` is called afresh for each run. Pass its `signal`
 * on to a request, so that a stop reaches that even while it connects.
 *
 * @example
 * const reply = Rx.From.defer(({ signal }) => Web.lines(fetch('data:,one%0Atwo', { signal })));
 * [await Rx.toArray(reply), await Rx.toArray(reply)]; // => [['one', 'two'], ['one', 'two']]
 */
export function defer<R extends Source<unknown>>(
  open: (opening: Opening) => R,
  options: SourceOptions = {},
): Stream<InnerValue<R>> {
  const name = 'From.defer';
  expectFunction(name, 'open', open);
  expectOptions(name, options, { signal: expectSignal });

  async function* read(scope: Scope): Values<InnerValue<R>> {
    const { signal } = scope.hold(new Call(0));
    const source = inner(scope, name, open({ signal }), 'open');
    // The depth of 1 closes the source before the abort, which could fail it, and so make its close reject.
    yield scope.all(new Inlet(scope, source, 1));
  }
  return labelled(open, new Stream({ ...generate(name, read), signal: options.signal }));
}
