import { stringify } from 'yaml';
import { formatCount } from '../text/format.ts';
import type { CoverageReport, Reach } from './coverage.ts';
import type { Finding } from './fuzz.ts';

/** Describes a finding as lines of text. `noun` names one unit of the demand, such as `order`. */
export function describeFinding(finding: Finding, noun: string | undefined): string[] {
  const { foundBy, only, faults, before, failure, transcript } = finding;
  const sizeOf = (count: number, demand: number): string =>
    formatCount(count, 'fault') + (noun ? ` and ${formatCount(demand, noun)}` : '');
  return [
    `Seed ${foundBy} fails with ${sizeOf(before.faults, before.demand)}. ` +
      `Shrunk to ${sizeOf(faults.length, only?.length ?? 0)}:`,
    ...faults.map(
      (fault) => `  - ${stringify(fault, { collectionStyle: 'flow', lineWidth: 0 }).trim()}`,
    ),
    '',
    ...transcript.map((line) => `  ${line}`),
    '',
    // The transcript has every message that the failure would list.
    failure.message.replace(
      /\nThe (chain of messages|last messages|last faults|last refused)[^]*/,
      '',
    ),
  ];
}

export function describeCoverage(coverage: CoverageReport): string[] {
  const reached = ({ total, unreached }: Reach, noun: string): string =>
    `${total - unreached.length} of ${formatCount(total, noun)}`;
  return Object.entries(coverage).flatMap(([role, { states, transitions }]) => [
    `${role}: reached ${reached(states, 'state')} and ${reached(transitions, 'transition')}`,
    ...states.unreached.map((name) => `  never in ${name}`),
    ...transitions.unreached.map((name) => `  never took ${name}`),
  ]);
}
