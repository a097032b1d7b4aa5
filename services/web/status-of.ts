import { toMicros, toSeconds } from '../../proto/time.ts';
import { CRASH } from '../runtime/faults/injector.ts';
import { kpisOf } from '../runtime/kpis.ts';
import { describeMiss, judge } from '../scenario/expectations.ts';
import { formatClock, formatDuration } from '../text/format.ts';
import type { TimelineMark, Status } from './api.ts';
import type { Tape } from './tape.ts';

const MAX_FINDINGS = 200;
/** A live twin counts as silent after this long. It marks its journal about twice a second. */
const SILENT_MILLIS = 5000;

/**
 * Returns a run's status at its horizon. While the run is still being simulated, the status has no
 * KPIs and no late items.
 */
export function statusOf(tape: Tape, label: string): Status {
  const { scenario, startMicros, horizonMicros, ending, isCaughtUp, warnings } = tape;
  const { plantState } = tape.head;
  const phase = ending ? 'done' : isCaughtUp ? 'live' : 'running';
  const isSilent = phase === 'live' && performance.now() - tape.movedMillis > SILENT_MILLIS;
  const faults = faultsOf(tape);
  const known = { label, phase, startMicros, horizonMicros, warnings, isSilent, faults } as const;
  const failures = failuresOf(tape);
  if (phase === 'running' || plantState === null) {
    const headline = ending ? 'The plant did not start.' : '';
    return {
      ...known,
      headline,
      isGood: !ending,
      kpis: {},
      findings: failures,
      findingCount: failures.length,
    };
  }

  const { kind, twin, expectations } = scenario;
  const kpis = kpisOf(twin, plantState, horizonMicros);
  const { headline, isGood } = kind.summarize(kpis, plantState, horizonMicros);
  const misses = (ending?.status === 'completed' ? expectations : [])
    .map((each) => judge(each, kpis))
    .filter(({ passed }) => !passed)
    .map((verdict) => ({
      atMicros: horizonMicros,
      title: 'An expectation is missed',
      detail: describeMiss(verdict),
      isFailure: true,
    }));
  const late =
    kind.lateItems?.(plantState, horizonMicros).sort((a, b) => b.lateMicros - a.lateMicros) ?? [];
  const lateFindings = late
    .slice(0, MAX_FINDINGS)
    .map(({ id, dueMicros, arrivalMicros, lateMicros }) => ({
      id,
      atMicros: Math.max(dueMicros + 1, arrivalMicros),
      title: id,
      detail: `${formatDuration(toSeconds(lateMicros))} late`,
    }));
  return {
    ...known,
    headline: ending?.failure ? `The run failed at ${formatClock(horizonMicros)}.` : headline,
    isGood: isGood && failures.length + misses.length === 0,
    kpis,
    findings: [...failures, ...misses, ...lateFindings],
    findingCount: failures.length + misses.length + late.length,
  };
}

function faultsOf({ faults }: Tape): TimelineMark[] {
  return faults.slice(0, MAX_FINDINGS).map(({ type, target, atMicros, forMicros }) => ({
    atMicros,
    title: target,
    detail: forMicros > 0 ? `${type} for ${formatDuration(toSeconds(forMicros))}` : type,
    [type === CRASH ? 'actor' : 'id']: target,
  }));
}

function failuresOf({ ending }: Tape): TimelineMark[] {
  if (!ending?.failure) return [];
  const { kind, invariant, message: detail, actors, timeSeconds } = ending.failure;
  const title = invariant === undefined ? `Failure: ${kind}` : `Violation of “${invariant}”`;
  return [{ atMicros: toMicros(timeSeconds), title, detail, actor: actors[0], isFailure: true }];
}
