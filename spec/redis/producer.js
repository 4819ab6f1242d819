import * as Rx from 'pullrx';
import { toRedisStream } from 'pullrx/redis';
import { connect } from './connect.js';

const [url, amount, maximumBacklog] = process.argv.slice(2);
const client = await connect(url);
await toRedisStream(Rx.From.count({ amount: Number(amount) }), client, 'jobs', {
  maximumBacklog: Number(maximumBacklog),
});
await client.close();
