import { inspect } from 'node:util';
import { describeFinding } from '../fuzz/describe.ts';
import { fuzzScenario, type FuzzSettings } from '../fuzz/fuzz.ts';
import {
  checkOptions,
  loadSubject,
  type OfSubject,
  type Subject,
  type TestOptions,
  type TwinTypes,
} from './subject.ts';
import { TwinFailure } from './twin-failure.ts';

/**
 * Tries a twin under many seeds and faults, as `twinyard fuzz` does, and returns the report. A
 * failure is shrunk and thrown as a `TwinFailure`, whose message gives the options of `simulate`
 * that repeat it.
 */
export const fuzz = (async (
  subject: Subject,
  options: TestOptions<TwinTypes> & FuzzSettings = {},
) => {
  checkOptions(options, ['runs', 'size']);
  const scenario = await loadSubject(subject, options);
  const report = await fuzzScenario(scenario, options);
  const { finding } = report;
  if (!finding) return report;

  const { seed, only, faults, failure } = finding;
  const { demand } = scenario.kind;
  const plant = only && demand?.asKeys?.(scenario.twinWithOnly(only).config);
  const repeat = { seed, ...(plant ? { plant } : only && { set: { only } }), faults };
  const code = inspect(repeat, { depth: null, maxArrayLength: null, breakLength: 100 });
  const lines = [
    ...describeFinding(finding, demand?.noun),
    '',
    `To repeat it, add these options of simulate: ${code}`,
  ];
  throw new TwinFailure(failure, lines.join('\n'), finding);
}) as OfSubject<'fuzz'>;
