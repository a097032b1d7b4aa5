import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';

test.each(['hub', 'factory', 'terminal', 'flow'])(
  'the %s uses only what users can import from twinyard/plant',
  (kind) => {
    const reachingIn = readdirSync(join('plant', kind)).filter((file) =>
      /from '\.\.\/(kernel|parts)\//.test(readFileSync(join('plant', kind, file), 'utf8')),
    );
    expect(reachingIn).toEqual([]);
  },
);
