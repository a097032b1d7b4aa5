/**
 * An actor's recent decisions: what it could have chosen, and what it chose. They are found by
 * running again from the last checkpoint.
 */
import { sort } from 'd3-array';
import type { Solver } from '../../controllers/core/define-controller.ts';
import type { Decision } from './api.ts';
import type { Tape } from './tape.ts';
import { describeValue } from './values.ts';

const [MAX_DECISIONS, MAX_ROWS, MAX_COLUMNS] = [30, 30, 24];
/** How many stretches between checkpoints are searched. */
const MAX_STRETCHES = 3;

interface Seen {
  readonly atMicros: number;
  readonly solver: string;
  readonly count: number;
  readonly chosen: number;
  readonly candidates: readonly Record<string, unknown>[];
}

/** Returns an actor's last decisions up to a time, the latest first. */
export function decisionsOf(tape: Tape, actor: string, micros: number): Decision[] {
  const { twin } = tape.scenario;
  const seen: Seen[] = [];
  const actors = twin.actors.map((spec) => {
    if (spec.name !== actor) return spec;
    const solvers = Object.entries(spec.controller.solvers).map(
      ([name, solver]) => [name, recordingSolver(name, solver, seen)] as const,
    );
    return { ...spec, controller: { ...spec.controller, solvers: Object.fromEntries(solvers) } };
  });
  for (let stretch = 0, endMicros = tape.clamp(micros); stretch < MAX_STRETCHES; stretch++) {
    const playhead = tape.playBefore(endMicros, { ...twin, actors });
    const fromMicros = playhead.run.nowMicros;
    playhead.runTo(endMicros);
    if (seen.length > 0 || fromMicros <= tape.startMicros) break;
    endMicros = fromMicros;
  }
  return seen.reverse().map(describe);
}

/**
 * Wraps a solver so that it records each decision in `seen`. The wrapper has no `priority`, so that
 * it is given all candidates and not only those that could win.
 */
function recordingSolver(name: string, solver: Solver<object>, seen: Seen[]): Solver<object> {
  const { priority } = solver;
  return (given, context) => {
    const { nowMicros: atMicros } = context;
    const picked = solver([...given], context);
    const ranked = priority ? sort(given, (each) => priority(each, atMicros)) : given;
    const shown = [...(picked ? [picked] : []), ...ranked.filter((each) => each !== picked)].slice(
      0,
      MAX_ROWS,
    );
    const candidates = shown.map((each) => fieldsOf(each));
    const decision = {
      atMicros,
      solver: name,
      count: given.length,
      chosen: shown.indexOf(picked!),
      candidates,
    };
    if (seen.push(decision) > MAX_DECISIONS) seen.shift();
    return picked;
  };
}

/**
 * Flattens a candidate's fields, one level deep. They are copied because a candidate may be part of
 * the model, which goes on changing.
 */
function fieldsOf(candidate: object): Record<string, unknown> {
  const fields: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(candidate) as [string, unknown][]) {
    if (typeof value !== 'object' || value === null) fields[key] = value;
    else if (Array.isArray(value)) fields[key] = `${value.length} entries`;
    else {
      for (const [inner, part] of Object.entries(value)) {
        if (typeof part !== 'object') fields[`${key} ${inner}`] = part;
      }
    }
  }
  return fields;
}

function describe({ candidates, ...decision }: Seen): Decision {
  const keys = [...new Set(candidates.flatMap(Object.keys))].slice(0, MAX_COLUMNS);
  const isCommon = (key: string): boolean =>
    candidates.every((each) => each[key] === candidates[0]![key]);
  const differing = keys.filter((key) => !isCommon(key));
  const nameOf = (key: string): string =>
    key.replace(/Micros$/, '').replace(/\B[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return {
    ...decision,
    common: keys
      .filter(isCommon)
      .map((key) => [nameOf(key), describeValue(candidates[0]![key], key)]),
    columns: differing.map(nameOf),
    rows: candidates.map((fields) =>
      differing.map((key) => (key in fields ? describeValue(fields[key], key) : '')),
    ),
  };
}
