import { Buffer } from 'node:buffer';
import { ReadStream, statSync } from 'node:fs';
import type { Recipe } from '../../engine/recipe.js';
import { withStep } from '../../kit/steps.js';
import { isBytes } from '../../text/bytes.js';

/** How much of its input one run has read, before any unpacking. */
export interface Gauge {
  bytes: number;
  /** The size of the input, if that is known. */
  total: number | undefined;
}

/** `chunks`, which are those of `input`. If there is a `gauge`, they are added to it. */
export function counting(chunks: Recipe, gauge: Gauge | undefined, input?: unknown): Recipe {
  if (!gauge) return chunks;
  if (input) gauge.total = sizeOf(input);
  return withStep(chunks, () => chunk => {
    if (typeof chunk === 'string' || isBytes(chunk)) gauge.bytes += Buffer.byteLength(chunk as string);
    return chunk;
  });
}

function sizeOf(input: unknown): number | undefined {
  if (isBytes(input)) return input.byteLength;
  if (input instanceof Blob) return input.size;
  if (!(input instanceof ReadStream) || !input.path) return undefined;
  const { start, end } = input as { start?: number; end?: number };
  const stats = !start && end === Infinity ? statSync(input.path, { throwIfNoEntry: false }) : undefined;
  return stats?.isFile() ? stats.size : undefined;
}
