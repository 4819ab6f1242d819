import * as Rx from 'pullrx';

/** The output of `operators` for `values`. */
export const through = (values, ...operators) => Rx.toArray(Rx.run(values, ...operators));

/** An operator that changes nothing, and keeps the steps on either side of it from fusing. */
export async function* separately(source) {
  yield* source;
}
