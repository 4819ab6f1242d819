export { toIx } from './to-ix.js';
