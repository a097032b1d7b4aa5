import type { JSX } from 'preact';
import { useContext, useEffect } from 'preact/hooks';
import { formatClock, formatDuration, formatNumber } from '../../text/format.ts';
import type { Status } from '../api.ts';
import { Choice } from './parts.tsx';
import { SPEEDS, type Playback, type Span } from './playback.ts';
import { Clock, useWhen } from './when.ts';

const ICONS = {
  play: 'M4 2l10 6-10 6z',
  pause: 'M3 2h4v12H3zM9 2h4v12H9z',
  back: 'M3 3h2v10H3zM13 3v10L6 8z',
  forward: 'M11 3h2v10h-2zM3 3v10l7-5z',
};

interface Props {
  readonly playback: Playback;
  readonly span: Span;
  readonly sides: readonly Status[];
}

export function Transport({ playback, span, sides }: Props): JSX.Element {
  const { atMicros, isPlaying, speed, seek, step, toggle } = playback;
  const { startMicros, horizonMicros, liveSpeed } = span;
  const [when, hasDates] = [useWhen(), useContext(Clock) !== undefined];
  const length = horizonMicros - startMicros || 1;
  const speeds = [...new Set([...SPEEDS, speed])].sort((a, b) => a - b);
  const marks = [
    ...sides[0]!.findings.map(({ atMicros: micros, isFailure }) => ({
      micros,
      tone: isFailure ? 'failure' : 'late',
    })),
    ...sides[0]!.faults.map(({ atMicros: micros }) => ({ micros, tone: 'fault' })),
    ...sides.flatMap(({ forkMicros: micros }) =>
      micros === undefined ? [] : { micros, tone: 'fork' },
    ),
  ];

  useEffect(() => {
    const listener = (event: KeyboardEvent): void => {
      const { key, shiftKey, ctrlKey, metaKey, altKey } = event;
      const target = event.target as HTMLElement;
      const isTyping = target.matches('select, input:not([type=range])');
      if (
        isTyping ||
        ctrlKey ||
        metaKey ||
        altKey ||
        (key === ' ' && target.matches('button, summary'))
      ) {
        return;
      }
      const move = (by: 1 | -1): void =>
        shiftKey ? seek(playback.now() + (by * length) / 100) : step(by);
      const shift = (by: number): void =>
        playback.setSpeed(speeds[speeds.indexOf(speed) + by] ?? speed);
      const actions: Record<string, () => void> = {
        ' ': toggle,
        ArrowLeft: () => move(-1),
        ArrowRight: () => move(1),
        Home: () => seek(0),
        End: () => seek(Infinity),
        '[': () => shift(-1),
        ']': () => shift(1),
      };
      if (!actions[key]) return;
      event.preventDefault();
      actions[key]();
    };
    // A button that was clicked would take the next Space for itself.
    const letGo = ({ target, detail }: MouseEvent): void => {
      if (detail > 0) (target as Element).closest('button')?.blur();
    };
    addEventListener('keydown', listener);
    addEventListener('click', letGo);
    return () => {
      removeEventListener('keydown', listener);
      removeEventListener('click', letGo);
    };
  });

  return (
    <div class="transport">
      <IconButton icon="back" label="Step back" keys="←" onClick={() => step(-1)} />
      <IconButton
        icon={isPlaying ? 'pause' : 'play'}
        label={isPlaying ? 'Pause' : 'Play'}
        keys="Space"
        onClick={toggle}
      />
      <IconButton icon="forward" label="Step forward" keys="→" onClick={() => step(1)} />
      <div class="clock">
        <output aria-label="Time" aria-live="off">
          {formatClock(atMicros)}
          <small>.{String(Math.floor(atMicros / 1000) % 1000).padStart(3, '0')}</small>
        </output>
        <small>{hasDates ? when(atMicros) : 'since the start'}</small>
      </div>
      <div class="track">
        <input
          type="range"
          aria-label="Scrub"
          aria-valuetext={formatClock(atMicros)}
          min={startMicros}
          max={horizonMicros}
          value={atMicros}
          onInput={(event) => seek(Number(event.currentTarget.value))}
        />
        <div class="marks">
          {marks.map(({ micros, tone }, index) => (
            <i
              key={index}
              class={tone}
              style={{ left: `${(100 * (micros - startMicros)) / length}%` }}
            />
          ))}
        </div>
      </div>
      <span class="end">{formatClock(horizonMicros)}</span>
      {liveSpeed !== undefined && (
        <button class="plain" onClick={playback.goLive}>
          Go live
        </button>
      )}
      <Choice
        label="Speed"
        value={String(speed)}
        options={speeds.map((each) => [
          String(each),
          each < 100 ? `${formatNumber(each, 3)}×` : `${formatDuration(each)} a second`,
        ])}
        onChoose={(value) => playback.setSpeed(Number(value))}
      />
    </div>
  );
}

function IconButton(props: {
  icon: keyof typeof ICONS;
  label: string;
  keys: string;
  onClick: () => void;
}): JSX.Element {
  const { icon, label, keys, onClick } = props;
  return (
    <button
      class={`icon ${icon === 'play' || icon === 'pause' ? 'primary' : 'plain'}`}
      aria-label={label}
      title={`${label} (${keys})`}
      onClick={onClick}
    >
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path d={ICONS[icon]} />
      </svg>
    </button>
  );
}
