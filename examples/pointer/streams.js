// The page shows the source of these functions, so they are kept narrow.
import { combineLatestToObject, From, Ops } from 'pullrx';
import { scale } from 'pullrx/numbers';

// prettier-ignore
export const positions = () =>
  From.event('#pad', 'pointermove').pipe(
    Ops.cloneFromFields(),
    Ops.transform(({ offsetX, offsetY, target }) => ({
      x: scale(offsetX, 0, target.clientWidth),
      y: scale(offsetY, 0, target.clientHeight),
    })),
  );

const period = (value, max) => ({ name: 'elapsed', unit: ' ms', min: 10, max, step: 10, value });

// prettier-ignore
export const panels = [
  {
    title: 'Raw',
    colours: ['#27457a', '#7cc7ff'],
    note: 'Every event, as it comes.',
    make: pointer =>
      pointer,
  },
  {
    title: 'Throttled',
    colours: ['#14584f', '#5cf0bd'],
    slider: period(120, 500),
    make: (pointer, elapsed) =>
      pointer.pipe(
        Ops.throttle({ elapsed }),
      ),
  },
  {
    title: 'Debounced',
    colours: ['#7a4a16', '#ffd166'],
    slider: period(150, 1000),
    make: (pointer, elapsed) =>
      pointer.pipe(
        Ops.debounce({ elapsed }),
      ),
  },
  {
    title: 'Chunked',
    colours: ['#7a2745', '#ff8fa8'],
    slider: period(300, 1000),
    make: (pointer, elapsed) =>
      pointer.pipe(
        Ops.chunk({ elapsed }),
      ),
  },
  {
    title: 'Interpolated',
    colours: ['#43308a', '#cfadff'],
    slider: { name: 'amount', unit: '', min: 0.02, max: 0.5, step: 0.01, value: 0.08 },
    make: (pointer, amount) => {
      const ease = axis => pointer.pipe(
        Ops.field(axis),
        Ops.interpolate({ amount }),
        Ops.timeoutPing({ millis: 20 }),
        Ops.distinctUntilChanged(),
      );
      const [x, y] = [ease('x'), ease('y')];
      return combineLatestToObject({ x, y }).pipe(
        Ops.throttle({ elapsed: 8, leading: false }),
      );
    },
  },
];
