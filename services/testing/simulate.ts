import { SimulatedTwin, type SimulateOptions } from './simulated-twin.ts';
import {
  checkOptions,
  loadSubject,
  type OfSubject,
  type Subject,
  type TwinTypes,
} from './subject.ts';

/** Sets a twin up at time zero, with its invariants on. Nothing has happened yet. */
export const simulate = (async (subject: Subject, options: SimulateOptions<TwinTypes> = {}) => {
  checkOptions(options, ['strict']);
  return new SimulatedTwin(subject, options, await loadSubject(subject, options, options.faults));
}) as OfSubject<'simulate'>;
