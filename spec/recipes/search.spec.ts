// Runs the search of docs/recipes.md as it stands there, on the built package.
import { once } from 'node:events';
import test from 'ava';
import * as Rx from 'pullrx';
import { deferred } from '../support/bodies.js';
import { serve } from '../support/serve.js';
import { recipesIn } from './install.js';

const install = recipesIn('docs/recipes.md');

/** `answer(query, response)` is the server. `type` gives the next result. */
async function searchBox(t, answer) {
  const { searchResults } = await install(t, 'searchResults');
  const url = await serve(t, (request, response) =>
    answer(new URLSearchParams(request.url.slice(1)).get('q'), response),
  );
  const input = Object.assign(new EventTarget(), { value: '' });
  const results = Rx.share(searchResults(input, url));
  t.teardown(results.onValue(() => {}));
  return function type(...texts) {
    const next = Rx.takeNextValue(results);
    for (input.value of texts) input.dispatchEvent(new Event('input'));
    return next;
  };
}

test('a search goes on after a refusal, a cut and a reply that is not JSON', async t => {
  const failures = {
    refused: response => response.writeHead(500).end('[]'),
    cut: response => response.destroy(),
    page: response => response.end('<html>'),
  };
  const type = await searchBox(t, (query, response) =>
    failures[query] ? failures[query](response) : response.end(JSON.stringify([query])),
  );
  for (const query of Object.keys(failures)) t.true((await type(query)).error instanceof Error, query);
  t.deepEqual(await type('s', 'salt', 'salt & oil '), { query: 'salt & oil', found: ['salt & oil'] });
});

test('a new query closes the request of the one before, which gives no error', async t => {
  const slow = deferred();
  const type = await searchBox(t, (query, response) =>
    query === 'slow' ? slow.resolve(response) : response.end('[]'),
  );
  const first = type('slow');
  const closed = once(await slow.promise, 'close');
  type('quick');
  t.deepEqual(await first, { query: 'quick', found: [] });
  await closed;
});
