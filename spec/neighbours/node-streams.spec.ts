import test from 'ava';
import * as Rx from 'pullrx';
import * as Node from 'pullrx/node';
import { nodeStreamChecks } from '../runtimes/node-streams.js';

for (const [title, check] of Object.entries(nodeStreamChecks(Rx, Node))) test(title, t => t.notThrowsAsync(check));
