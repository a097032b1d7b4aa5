/** One short run, of which everything is kept. */
import type { PlantFault } from '../../plant/kernel/define-plant.ts';
import { toSeconds } from '../../proto/time.ts';
import type { Envelope, Letter } from '../runtime/envelope.ts';
import type { Failure } from '../runtime/failure.ts';
import { SHUFFLE, type MessageFault } from '../runtime/faults/injector.ts';
import { Run } from '../runtime/run.ts';
import type { Twin } from '../runtime/twin.ts';
import { faultsSchema, keysOf, type Fault } from '../scenario/faults.ts';
import type { Scenario } from '../scenario/scenario.ts';

/** The inputs that vary from one trial to the next. */
export interface FuzzCase {
  /** The ids of the demand to keep. `undefined` for a plant that names no demand. */
  readonly only: readonly string[] | undefined;
  readonly faults: readonly Fault[];
}

export interface FuzzTrial {
  /**
   * The case with each fault that struck written out as a rule of its own, which gives the same
   * run.
   */
  readonly case: FuzzCase;
  readonly failure: Failure | undefined;
  readonly envelopes: readonly Envelope[];
  readonly instants: number;
}

/**
 * Runs one case. `patience` is how many instants without progress make a stall, and defaults to
 * that of `twinyard run`.
 */
export type Tester = (testCase: FuzzCase, patience?: number) => FuzzTrial;

/** Returns a tester for a scenario. `adapt` may swap the twin's controllers, as coverage does. */
export function testerOf(scenario: Scenario, adapt = (twin: Twin): Twin => twin): Tester {
  let last: { only: FuzzCase['only']; twin: Twin } | undefined;
  return ({ only, faults }, patience) => {
    if (!last || last.only !== only) {
      last = { only, twin: adapt(only ? scenario.twinWithOnly(only) : scenario.twin) };
    }
    const envelopes: Envelope[] = [];
    const struck = faults.filter(({ type }) => type === SHUFFLE);
    const sent = new Map<string, number>();
    let [nowMicros, run]: [number, Run | undefined] = [0, undefined];

    const onTransmission = (letter: Letter, fault: MessageFault | undefined): void => {
      if (run && run.nowMicros > nowMicros) {
        nowMicros = run.nowMicros;
        sent.clear();
      }
      const key = `${letter.message?.type}\0${letter.sender}\0${letter.recipient}`;
      const skip = sent.get(key) ?? 0;
      sent.set(key, skip + 1);
      if (fault) struck.push(onMessage(fault, letter, nowMicros, skip));
    };
    run = new Run(
      { ...last.twin, faults: faultsSchema.parse(faults) },
      {
        seed: scenario.seed,
        replication: scenario.replication,
        patience,
        onTransmission,
        onMessage(envelope) {
          envelopes.push(envelope);
          if (envelope.channel === 'fault') struck.push(onTarget(envelope, scenario.twin.plant));
        },
      },
    );

    let ending;
    while (!ending) ending = run.step(scenario.untilMicros);
    const { instants } = run.progress.watchdog;
    return { case: { only, faults: struck }, failure: ending.failure, envelopes, instants };
  };
}

function onMessage(
  { type, byMicros }: MessageFault,
  letter: Letter,
  nowMicros: number,
  skip: number,
): Fault {
  return {
    type,
    message: letter.message.type,
    from: letter.sender,
    to: letter.recipient,
    at: toSeconds(nowMicros),
    ...(skip > 0 && { skip }),
    ...(keysOf(type).includes('by') && { by: toSeconds(byMicros) }),
  };
}

function onTarget({ timeMicros, message }: Envelope, plant: Twin['plant']): Fault {
  const { type, target, forMicros, factor } = message as PlantFault;
  const keys = keysOf(type, plant);
  return {
    type,
    target,
    at: toSeconds(timeMicros),
    ...(keys.includes('for') && { for: toSeconds(forMicros) }),
    ...(keys.includes('factor') && (factor !== 1 || type === 'slow') && { factor }),
  };
}
