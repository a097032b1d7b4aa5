import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Document, isSeq, type YAMLMap } from 'yaml';
import { dataSeenFrom } from '../scenario/portable.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { attempt } from '../system/environment-error.ts';
import { createFolder } from '../system/file-system.ts';
import { writeWhole } from '../system/pending-file.ts';
import type { Finding } from './fuzz.ts';

/** Writes the scenario that repeats a failure, and returns its path. It overwrites nothing. */
export function writeFinding(folder: string, scenario: Scenario, finding: Finding): string {
  const { document, kind } = scenario;
  const { foundBy, seed, only, faults, failure } = finding;
  const data = dataSeenFrom(folder, document);
  const keys = only && kind.demand?.asKeys?.(scenario.twinWithOnly(only).config);

  const yaml = new Document({
    ...data,
    seed,
    plant: { ...(data.plant as object), ...keys },
    only: keys ? undefined : only,
    faults,
    invariants: data.invariants ?? true,
    // Expectations are dropped, because they are about the whole demand.
    expect: undefined,
  });
  yaml.commentBefore = ` Found by fuzzing ${document.name} with seed ${foundBy}.\n ${failure.message.split('\n')[0]}`;
  const [listed, ids] = [yaml.get('faults'), yaml.get('only')];
  if (isSeq(listed)) for (const fault of listed.items) (fault as YAMLMap).flow = true;
  if (isSeq(ids)) ids.flow = true;
  const text = yaml.toString({ lineWidth: 0 });

  createFolder(folder);
  let path = join(folder, `seed-${foundBy}.yaml`);
  for (
    let copy = 2;
    existsSync(path) && attempt(`read ${path}`, () => readFileSync(path, 'utf8')) !== text;
    copy++
  ) {
    path = join(folder, `seed-${foundBy}-${copy}.yaml`);
  }
  writeWhole(path, text);
  return path;
}
