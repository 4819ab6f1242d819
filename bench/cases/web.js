import { createParser } from 'eventsource-parser';
import { EventSourceParserStream } from 'eventsource-parser/stream';
import { drain, mix, numbers, pullrx } from '../work.js';

const load = async () => ({ ...(await pullrx()), ...(await pullrx('/web')) });
const encode = text => new TextEncoder().encode(text);
const weighLine = (checksum, line) => mix(checksum, line.length);
const weighEvent = (checksum, { data }) => mix(checksum, data.length);

// One in eight has a letter outside ASCII. Each is about 80 bytes.
const json = id =>
  JSON.stringify({ id, choices: [{ index: 0, delta: { content: `${id % 8 ? 'word' : 'café'} number ${id}` } }] });

/** The ways that a reply arrives: how many records there are, and the chunks that their texts are sent in. */
const ARRIVALS = {
  'in chunks of 16 kB': {
    items: 20_000,
    cut(texts) {
      const whole = encode(texts.join(''));
      return numbers(Math.ceil(whole.length / 16_384)).map(index =>
        whole.subarray(index * 16_384, (index + 1) * 16_384),
      );
    },
  },
  'one to a chunk': { items: 5000, cut: texts => texts.map(encode) },
};

function bodyOf(chunks) {
  let index = 0;
  return new ReadableStream({
    pull: controller => (index < chunks.length ? controller.enqueue(chunks[index++]) : controller.close()),
  });
}

const decoded = body => body.pipeThrough(new TextDecoderStream());

function splitter() {
  let unfinished = '';
  return new TransformStream({
    transform(text, controller) {
      const lines = (unfinished + text).split('\n');
      unfinished = lines.pop();
      for (const line of lines) controller.enqueue(line);
    },
  });
}

function casesFor([arrival, { items, cut }]) {
  /** A contestant that reads a fresh body of the records, each written by `toText`. */
  const over = toText => read => async () => {
    const [chunks, library] = [cut(numbers(items).map(toText)), await load()];
    return () => read(bodyOf(chunks), library);
  };
  const [overLines, overEvents] = [over(id => `${json(id)}\n`), over(id => `data: ${json(id)}\n\n`)];
  return Object.entries({
    [`web lines, ${arrival}, for await`]: {
      items,
      unit: 'ns a line',
      targets: { 'TextDecoderStream, TransformStream': 2 },
      contestants: {
        pullrx: overLines((body, { lines }) => drain(lines(body), weighLine)),
        'TextDecoderStream, TransformStream': overLines(body =>
          drain(decoded(body).pipeThrough(splitter()), weighLine),
        ),
      },
    },
    [`web serverEvents, ${arrival}, for await`]: {
      items,
      unit: 'ns an event',
      targets: { EventSourceParserStream: 1 },
      contestants: {
        pullrx: overEvents((body, { serverEvents }) => drain(serverEvents(body), weighEvent)),
        EventSourceParserStream: overEvents(body =>
          drain(decoded(body).pipeThrough(new EventSourceParserStream()), weighEvent),
        ),
      },
    },
    [`web serverEvents, ${arrival}, reduce`]: {
      items,
      unit: 'ns an event',
      targets: { "the parser's callback": 1 },
      contestants: {
        pullrx: overEvents((body, { reduce, serverEvents }) => reduce(serverEvents(body), weighEvent, 0)),
        "the parser's callback": overEvents(async body => {
          let checksum = 0;
          const parser = createParser({ onEvent: event => (checksum = weighEvent(checksum, event)) });
          for await (const text of decoded(body)) parser.feed(text);
          return checksum;
        }),
      },
    },
  });
}

export const web = Object.fromEntries(Object.entries(ARRIVALS).flatMap(casesFor));
