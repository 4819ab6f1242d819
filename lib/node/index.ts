export { type InvalidLine, jsonLines, type JsonLinesOptions } from './json-lines.js';
export { type LineInput, lines, type LinesOptions } from './lines.js';
export { type LineOutput, writeJsonLines, writeLines, type WriteOptions } from './write-lines.js';
