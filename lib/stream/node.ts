// All that concerns Node's streams. Browser bundles get node.browser.ts instead, through package.json's `browser`.
/** @internal */
export { keepChildOutput, keepChildOutputs } from './node/child-output.js';
export { forNode, NodeFace } from './node/face.js';
/** @internal */
export { nodeStream } from './node/read.js';
