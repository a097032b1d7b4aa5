/** Sets the plant's level of detail from the present moment on. */
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Refocus } from '../api.ts';
import { tell } from './ask.ts';
import { Choice, OutcomeNote, type Outcome } from './parts.tsx';
import type { Playback } from './playback.ts';

const DISTANCES = ['1', '2', '3', '5', '8', '13'];

interface Props {
  readonly components: readonly string[];
  readonly playback: Playback;
  /**
   * The ID of the figure that is selected on the floor. A simplified part is named `first..last`,
   * for its first and last components.
   */
  readonly id: string | undefined;
  onChange(this: void, atMicros: number): void;
}

export function Focus({ components, playback, id = '', onChange }: Props): JSX.Element {
  const [distance, setDistance] = useState('3');
  const [outcome, setOutcome] = useState<Outcome>({});
  const focus = components.find((name) => name === id.split('..')[0]);
  const fail = (error: Error): void => setOutcome({ error: error.message });
  const change = (detail: Refocus['detail']): void => {
    const atMicros = Math.round(playback.now());
    playback.seek(atMicros);
    setOutcome({ isBusy: true });
    tell('focus', { atMicros, detail } satisfies Refocus).then(() => {
      setOutcome({});
      onChange(atMicros + 1000);
    }, fail);
  };
  const button = (label: string, onClick: () => void, isReady = true): JSX.Element => (
    <button class="plain" disabled={outcome.isBusy || !isReady} onClick={onClick}>
      {label}
    </button>
  );
  return (
    <>
      <h2>Level of detail, from this time on</h2>
      <div class="toolbar">
        {button(
          focus === undefined ? 'Select a focus' : `Focus on ${focus}`,
          () => change({ focus: focus!, distance: Number(distance) }),
          focus !== undefined,
        )}
        <Choice
          label="Links to a level"
          value={distance}
          options={DISTANCES}
          onChoose={setDistance}
        />
        {button('All in detail', () => change({ level: 0 }))}
        {button('All coarse', () => change({ level: 'coarsest' }))}
        {button(
          'Save this run',
          () => void tell<string>('save-run').then((saved) => setOutcome({ saved }), fail),
        )}
      </div>
      {outcome.isBusy && <p class="note">Working out the levels…</p>}
      <OutcomeNote outcome={outcome} />
    </>
  );
}
