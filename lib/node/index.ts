export type { InvalidLine } from '../records/parse-json.js';
export type { FailedResponse } from '../records/response.js';
export type { LinesMissing } from './positions/log-reader.js';
export { jsonLines, type JsonLinesOptions } from './read/json-lines.js';
export { type LineInput, lines, type LinesOptions, type Positioned, type WithPositions } from './read/lines.js';
export { type LineOutput, writeJsonLines, writeLines, type WriteOptions } from './write/write-lines.js';
