/** Results in the XML that CI servers read. */
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { describeExpectation, describeMiss } from '../scenario/expectations.ts';
import { attempt } from '../system/environment-error.ts';
import { createFolder } from '../system/file-system.ts';
import { writeWhole } from '../system/pending-file.ts';
import { InputError } from '../text/errors.ts';
import type { RunResult } from './result.ts';

export interface TestCase {
  readonly name: string;
  /** Why the test case failed. Absent if it passed. */
  readonly failure?: string | undefined;
}

/**
 * Removes an earlier JUnit report, which must not outlive a run that goes wrong. Throws if another
 * kind of file is at the path. Call it before the run, so that no run is wasted.
 */
export function clearJunitPath(path: string): void {
  createFolder(dirname(path));
  const text = existsSync(path) ? attempt(`write ${path}`, () => readFileSync(path, 'utf8')) : '';
  if (text !== '' && !text.includes('<testsuite')) {
    throw new InputError(`--junit would overwrite ${path}, which is no JUnit report.`);
  }
  attempt(`write ${path}`, () => rmSync(path, { force: true }));
}

export function casesOf({ failure, expectations = [] }: RunResult): TestCase[] {
  return [
    {
      name: 'the run does not fail',
      failure: failure?.kind === 'expectation' ? undefined : failure?.message,
    },
    ...expectations.map((verdict) => ({
      name: describeExpectation(verdict),
      failure: verdict.passed ? undefined : describeMiss(verdict),
    })),
  ];
}

export function writeJunit(
  path: string,
  suite: string,
  seconds: number,
  cases: readonly TestCase[],
): void {
  const failures = cases.filter(({ failure }) => failure !== undefined).length;
  const counts = `tests="${cases.length}" failures="${failures}" errors="0" time="${seconds}"`;
  const lines = cases.map(({ name, failure }) => {
    const start = `    <testcase classname="${escaped(suite)}" name="${escaped(name)}"`;
    if (failure === undefined) return `${start}/>`;
    const headline = escaped(failure.split('\n')[0]!);
    return `${start}>\n      <failure message="${headline}">${escaped(failure)}</failure>\n    </testcase>`;
  });
  const document = [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${counts}>`,
    `  <testsuite name="${escaped(suite)}" ${counts}>`,
    ...lines,
    '  </testsuite>',
    '</testsuites>',
  ];
  writeWhole(path, `${document.join('\n')}\n`);
}

/** Escapes text for XML. Most control characters cannot be written at all, and become U+FFFD. */
function escaped(text: string): string {
  return text
    .replace(/[^\t\n\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd')
    .replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
