export const bytesOf = text => new TextEncoder().encode(text);

export const inPieces = (whole, size) =>
  Array.from({ length: Math.ceil(whole.length / size) }, (_, index) => whole.slice(index * size, (index + 1) * size));

/** A Web stream that is filled by hand, with `send`, `end` and `fail`, and records whether it was `cancelled`. */
export function openBody() {
  let controller;
  const body = {
    cancelled: false,
    stream: new ReadableStream({
      start: given => void (controller = given),
      cancel: () => void (body.cancelled = true),
    }),
    send: chunk => controller.enqueue(typeof chunk === 'string' ? bytesOf(chunk) : chunk),
    end: () => controller.close(),
    fail: error => controller.error(error),
  };
  return body;
}

/** A promise with its `resolve` and `reject`. */
export function deferred() {
  const result: Record<string, unknown> = {};
  result.promise = new Promise((resolve, reject) => Object.assign(result, { resolve, reject }));
  return result;
}
