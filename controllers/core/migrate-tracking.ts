import type { ControllerMigration } from './migrate-memory.ts';
import type { Tracking } from './resynchronisation.ts';

/** The fields in which a bundled model of state version 1 kept what `Tracking` keeps now. */
export interface TrackingInModel {
  readonly inStep?: boolean;
  readonly isAsking?: boolean;
  /** How often the refusal had come in a row, where the controller counted that. */
  readonly refusal: Tracking['refusal'] | string;
}

/** Moves those fields of a saved model into the actor's `Tracking`, and returns the other fields. */
export function migrateTracking<Saved extends TrackingInModel>(
  { inStep = true, isAsking = !inStep, refusal, ...model }: Saved,
  { tracking }: ControllerMigration<unknown>,
): Omit<Saved, keyof TrackingInModel> {
  tracking.inStep = inStep;
  tracking.isAsking = isAsking;
  tracking.refusal =
    typeof refusal === 'string' ? { text: `command: ${refusal}`, times: 1 } : refusal;
  return model;
}
