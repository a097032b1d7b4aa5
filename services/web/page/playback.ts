/** The playback: which time of the run the page shows, and whether it is playing. */
import { useEffect, useRef, useState } from 'preact/hooks';
import { ask } from './ask.ts';

/** How often a frame is fetched while playing. In between, figures move along their paths. */
const FRAME_MILLIS = 80;
/** A live twin is followed this far behind, by the wall clock, so that it does not stutter. */
const LIVE_DELAY_SECONDS = 1;

export const SPEEDS = [1, 3, 10, 30, 100, 300, 1000, 3600, 10_000, 36_000, 86_400];

export interface Span {
  readonly startMicros: number;
  readonly horizonMicros: number;
  /** Whether the horizon is final, because the run and any fork have ended. */
  readonly isFinal: boolean;
  /** The speed of a live twin's clock, or `undefined` if the run is not live. */
  readonly liveSpeed: number | undefined;
}

export interface Playback {
  readonly atMicros: number;
  readonly isPlaying: boolean;
  readonly speed: number;
  /** Returns the playback's time right now. While playing, `atMicros` lags a little behind. */
  now(this: void): number;
  /** Goes to a time, and pauses. `step` pauses too. */
  seek(this: void, micros: number): void;
  step(this: void, by: 1 | -1): void;
  toggle(this: void): void;
  setSpeed(this: void, speed: number): void;
  goLive(this: void): void;
}

export function usePlayback(span: Span, usualSpeed: number): Playback {
  const [atMicros, setAt] = useState(span.startMicros);
  const [isPlaying, showPlaying] = useState(false);
  const [chosenSpeed, setSpeed] = useState<number>();
  const speed = chosenSpeed ?? usualSpeed;
  const latest = useRef({ micros: atMicros, isPlaying, span, steps: Promise.resolve() }).current;
  latest.span = span;

  const setPlaying = (value: boolean): void => {
    latest.isPlaying = value;
    showPlaying(value);
  };
  const moveTo = (micros: number): void => {
    const { startMicros, horizonMicros } = latest.span;
    latest.micros = Math.max(startMicros, Math.min(micros, horizonMicros));
  };
  const seek = (micros: number): void => {
    moveTo(micros);
    setAt(Math.round(latest.micros));
    setPlaying(false);
  };

  useEffect(() => {
    if (!isPlaying) return;
    let [lastMillis, askedMillis] = [performance.now(), 0];
    let handle = requestAnimationFrame(function advance(): void {
      const nowMillis = performance.now();
      // A frame may come between a pause and the end of this effect.
      if (latest.isPlaying) moveTo(latest.micros + (nowMillis - lastMillis) * 1000 * speed);
      lastMillis = nowMillis;
      if (latest.span.isFinal && latest.micros >= latest.span.horizonMicros) return seek(Infinity);
      if (nowMillis - askedMillis >= FRAME_MILLIS) {
        askedMillis = nowMillis;
        setAt(Math.round(latest.micros));
      }
      handle = requestAnimationFrame(advance);
    });
    return () => cancelAnimationFrame(handle);
  }, [isPlaying, speed]);

  return {
    atMicros,
    isPlaying,
    speed,
    seek,
    setSpeed,
    now: () => latest.micros,
    step(by) {
      setPlaying(false);
      // Steps are chained, so that a key that is held down loses none.
      latest.steps = latest.steps.then(() =>
        ask<number>('step', { at: Math.round(latest.micros), by }).then(seek, () => {}),
      );
    },
    toggle() {
      if (isPlaying) return seek(latest.micros);
      if (span.isFinal && latest.micros >= span.horizonMicros) moveTo(0);
      setPlaying(true);
    },
    goLive() {
      const { horizonMicros, liveSpeed = 1 } = latest.span;
      seek(horizonMicros - LIVE_DELAY_SECONDS * 1e6 * liveSpeed);
      setSpeed(liveSpeed);
      setPlaying(true);
    },
  };
}
