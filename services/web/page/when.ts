import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import { wallTimeAt, type WallClock } from '../../../plant/kernel/wall-clock.ts';
import { formatClock, formatWallTime } from '../../text/format.ts';

/** The run's wall clock, or `undefined` if the run has no dates. */
export const Clock = createContext<WallClock | undefined>(undefined);

/** Writes a moment of the run as its date and time, or else as the time since the start. */
export function useWhen(): (micros: number) => string {
  const clock = useContext(Clock);
  return (micros) =>
    clock ? formatWallTime(wallTimeAt(clock, micros), 'second') : formatClock(micros);
}
