/** Writes the TypeScript types of a plant kind's .proto file next to it. Run by `npm run generate`. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { typesOf } from './proto-types.ts';

const folder = 'proto/twinyard/v1';

// Journal records carry their messages as bytes, so nothing is typed by that file.
const kinds = readdirSync(folder).filter(
  (file) => file.endsWith('.proto') && file !== 'journal.proto',
);

for (const file of kinds) {
  const types = await typesOf(readFileSync(join(folder, file), 'utf8'));
  writeFileSync(join(folder, file.replace(/\.proto$/, '.ts')), types);
}
