export type { InvalidLine, WithParse } from '../records/invalid.js';
export type { FailedResponse } from '../records/response.js';
export type { LinesMissing } from './positions/log-reader.js';
export { jsonLines, type JsonLinesOptions } from './read/json-lines.js';
export { lines } from './read/lines.js';
export type { LineInput, LinesOptions, Positioned, WithPositions } from './read/options.js';
export type { ReadProgress } from './read/progress.js';
export { type LineOutput, writeJsonLines, writeLines, type WriteOptions } from './write/write-lines.js';
