import { writeFileSync } from 'node:fs';
import { pictures } from './pictures.js';

for (const [path, svg] of await pictures()) writeFileSync(path, svg);
