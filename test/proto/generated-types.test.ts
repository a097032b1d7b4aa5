import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { typesOf } from '../../scripts/proto-types.ts';

const read = (file) => readFileSync(`proto/twinyard/v1/${file}`, 'utf8');
const generated = readdirSync('proto/twinyard/v1').filter((file) => file.endsWith('.ts'));

test.each(generated)('%s is what `npm run generate` writes', async (file) => {
  expect(read(file)).toBe(await typesOf(read(file.replace(/ts$/, 'proto'))));
});
