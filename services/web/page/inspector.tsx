import type { JSX } from 'preact';
import type { Frame, Info, Line, Side, Status } from '../api.ts';
import { ActorPanel, type Opening } from './actor-panel.tsx';
import { useAnswer } from './ask.ts';
import { factsOf, titleOf } from './floor-canvas.tsx';
import { Awaited, Choice, Lines } from './parts.tsx';
import { place } from './placed.ts';
import type { Playback } from './playback.ts';
import type { Selection } from './selection.ts';

const KEYS = {
  Space: 'Play or pause',
  '← →': 'Step to the next instant. With Shift, by 1%',
  '[ ]': 'Slower, faster',
  '+ − 0': 'Zoom in, out, and to fit',
  'W A S D': 'Move the view',
};

interface Props extends Opening {
  readonly info: Info;
  readonly frame: Frame;
  readonly sides: readonly Status[];
  readonly version: number;
  readonly playback: Playback;
  readonly selection: Selection;
  onSelect(this: void, selection: Selection): void;
}

export function Inspector(props: Props): JSX.Element {
  const { info, frame, sides, selection, onSelect } = props;
  const { side, id, actor } = selection;
  const reveal = (more: Partial<Selection>): void =>
    onSelect({ side, ...more, reveal: Date.now() });
  const find = (event: JSX.TargetedSubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const name = event.currentTarget.querySelector('input')!.value.trim();
    reveal(info.actors.includes(name) ? { actor: name } : { id: name || undefined });
  };
  return (
    <>
      <div class="toolbar">
        <Choice
          label="Actor"
          value={id === undefined ? (actor ?? '') : ''}
          options={[['', '…'], ...info.actors]}
          onChoose={(name) => reveal({ actor: name || undefined })}
        />
        <form onSubmit={find}>
          <input type="search" aria-label="Find" placeholder="Find by its ID" />
        </form>
        {sides.length > 1 && (
          <Choice
            label="In"
            value={String(side)}
            options={[
              ['0', 'the run'],
              ['1', 'the fork'],
            ]}
            onChoose={(value) => onSelect({ ...selection, side: Number(value) as Side })}
          />
        )}
      </div>
      {id !== undefined && <History key={`${side} ${id}`} {...props} id={id} />}
      {id === undefined && actor !== undefined && frame.actor && (
        <ActorPanel {...props} view={frame.actor} side={side} />
      )}
      {id === undefined && actor === undefined && (
        <>
          <p class="note">
            Click anything on the floor to see its history or its controller. Double-click an area
            to zoom to it.
          </p>
          <h2>This run</h2>
          {info.facts.map((fact) => (
            <p key={fact} class="note">
              {fact}
            </p>
          ))}
          <h2>Keys</h2>
          {Object.entries(KEYS).map(([keys, meaning]) => (
            <p key={keys} class="note">
              <kbd>{keys}</kbd> {meaning}
            </p>
          ))}
        </>
      )}
    </>
  );
}

function History({
  id,
  frame,
  sides,
  version,
  playback,
  selection,
  onSelect,
}: Props & { id: string }): JSX.Element {
  const { side, actor } = selection;
  const { isPlaying, atMicros, seek } = playback;
  const answer = useAnswer<Line[]>('history', {
    id,
    side,
    version,
    phase: sides[side]?.phase,
    at: isPlaying ? Math.round(atMicros / 1e6 / playback.speed) * 1e6 * playback.speed : atMicros,
  });
  const floor = frame.floors[side] ?? frame.floors[0]!;
  const figure = place(floor, frame.atMicros).find((each) => each.figure.id === id)?.figure;
  const late = sides[side]?.findings.find((finding) => finding.id === id);
  return (
    <>
      <h2>{figure ? titleOf(figure) : id}</h2>
      <p class="note">
        {figure
          ? factsOf(figure, floor, frame.atMicros).join(' · ')
          : answer.value?.length === 0
            ? 'Nothing has this ID. Capitals count.'
            : 'It is not on the floor at this time.'}
      </p>
      {late && <p class="note">It ends {late.detail}.</p>}
      <div class="toolbar">
        {figure && (
          <button class="plain" onClick={() => onSelect({ ...selection, reveal: Date.now() })}>
            Zoom to it
          </button>
        )}
        {actor !== undefined && (
          <button class="plain" onClick={() => onSelect({ ...selection, id: undefined })}>
            Inspect {actor}
          </button>
        )}
      </div>
      <Awaited answer={answer}>
        {(lines) =>
          lines.length > 0 ? (
            <Lines lines={lines} atMicros={atMicros} onSeek={seek} />
          ) : (
            <p class="nothing">No message or task names it.</p>
          )
        }
      </Awaited>
    </>
  );
}
