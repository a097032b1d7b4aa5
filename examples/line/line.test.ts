import { simulate } from 'twinyard/testing';
import { expect, test } from 'vitest';

test('every job is back in its place after a round trip through the coarsest level', async () => {
  const twin = await simulate<'flow'>(import.meta.dirname);
  const { components } = twin.runFor('5h').plant;
  expect(twin.setDetail({ level: 'coarsest' }).plant.components).toHaveLength(3);
  expect(twin.setDetail({ level: 0 }).plant.components).toEqual(components);
});
