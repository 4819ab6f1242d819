export type { LinesMissing } from './positions/log-reader.js';
export { type InvalidLine, jsonLines, type JsonLinesOptions } from './read/json-lines.js';
export type { LineInput } from './read/line-input.js';
export { lines, type LinesOptions, type Positioned, type WithPositions } from './read/lines.js';
export { type LineOutput, writeJsonLines, writeLines, type WriteOptions } from './write/write-lines.js';
