import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { formatClock, formatNumber } from '../../text/format.ts';
import type { TimelineMark, Frame, Info, Side, Status } from '../api.ts';
import { useAnswer } from './ask.ts';
import { Charts } from './charts.tsx';
import type { DesignViews } from './design-views.ts';
import { Findings } from './findings.tsx';
import { FloorView } from './floor-view.tsx';
import { Focus } from './focus.tsx';
import { Inspector } from './inspector.tsx';
import { Awaited, Masthead, Problem, Tabs } from './parts.tsx';
import { SPEEDS, usePlayback, type Span } from './playback.ts';
import type { Selection } from './selection.ts';
import { Transport } from './transport.tsx';
import { WhatIf } from './what-if.tsx';
import { Clock } from './when.ts';

const POLL_MILLIS = { running: 150, live: 400 };
/** Unless another speed is chosen, a whole run plays for about this long, or more. */
const PLAY_SECONDS = 2000;

export function RunPage({
  info,
  designViews,
}: {
  info: Info;
  designViews: DesignViews;
}): JSX.Element {
  const [version, setVersion] = useState(0);
  const [polls, setPolls] = useState(0);
  const status = useAnswer<Status[]>('status', { version, polls });
  useEffect(() => {
    const phases = status.value?.map(({ phase }) => phase) ?? [];
    const phase =
      phases.find((each) => each === 'running') ?? phases.find((each) => each === 'live');
    if (!phase || status.isStale || status.error) return;
    const timer = setTimeout(() => setPolls(polls + 1), POLL_MILLIS[phase]);
    return () => clearTimeout(timer);
  }, [status.value, status.isStale]);
  return (
    <Awaited answer={status}>
      {(sides) => (
        <Clock.Provider value={info.clock}>
          <Run
            info={info}
            designViews={designViews}
            sides={sides}
            version={version}
            onFork={() => setVersion(version + 1)}
          />
        </Clock.Provider>
      )}
    </Awaited>
  );
}

function Run(props: {
  info: Info;
  designViews: DesignViews;
  sides: readonly Status[];
  version: number;
  onFork: () => void;
}): JSX.Element {
  const { info, sides, version } = props;
  const run = sides[0]!;
  const span = spanOf(sides);
  const usualSpeed = SPEEDS.findLast(
    (speed) => speed * PLAY_SECONDS * 1e6 <= span.horizonMicros - span.startMicros,
  );
  const playback = usePlayback(span, Math.max(usualSpeed ?? 0, 3));
  const [view, setView] = useState<'floor' | 'charts' | 'design'>('floor');
  const [draft, setDraft] = useState<object>();
  const DesignView = info.design && props.designViews[info.kind!];
  const [panel, setPanel] = useState<'inspect' | 'findings' | 'what-if'>('inspect');
  const [picked, setSelection] = useState<Selection>({ side: 0 });
  const [open, setOpen] = useState<string[]>([]);
  const selection: Selection = picked.side < sides.length ? picked : { ...picked, side: 0 };
  const { side, id, actor } = selection;
  // A fork that has yet to reach the playback's time has a new floor to show as it advances.
  const known = sides.map(({ horizonMicros }) => Math.min(horizonMicros, playback.atMicros)).join();
  const frame = useAnswer<Frame>('frame', {
    at: playback.atMicros,
    known,
    version,
    side,
    open,
    actor: id === undefined ? actor : undefined,
  });

  const isLive = run.phase === 'live';
  useEffect(() => {
    if (isLive) playback.goLive();
  }, [isLive]);
  // A new focus runs the scenario anew, so the seek waits until that run has come this far.
  const [awaited, setAwaited] = useState<{ micros: number; after: Status }>();
  const refocus = (micros: number): void => {
    setAwaited({ micros, after: run });
    props.onFork();
  };
  useEffect(() => {
    if (
      !awaited ||
      run === awaited.after ||
      (run.phase === 'running' && run.horizonMicros < awaited.micros)
    ) {
      return;
    }
    playback.seek(awaited.micros);
    setAwaited(undefined);
  }, [run, awaited]);
  const select = (next: Selection): void => {
    setSelection(next);
    if (next.id ?? next.actor) setPanel('inspect');
  };
  const jump = ({ atMicros, id, actor }: TimelineMark, on: Side): void => {
    playback.seek(atMicros);
    setView('floor');
    select({ side: on, id, actor, reveal: Date.now() });
  };
  const count = run.findingCount > 0 ? ` (${formatNumber(run.findingCount)})` : '';
  const panels = { inspect: 'Inspect', findings: `Late or failed${count}`, 'what-if': 'What if' };

  return (
    <div class="page" data-phase={sides.at(-1)!.phase}>
      <Masthead
        name={info.name}
        headline={headlineOf(run)}
        isGood={isLive ? !run.isSilent : run.isGood}
      >
        <Tabs
          label="View"
          tabs={{ floor: 'Floor', charts: 'Charts', ...(DesignView && { design: 'Design' }) }}
          chosen={view}
          onChoose={setView}
        />
      </Masthead>
      {run.warnings.length > 0 && (
        <details class="warnings">
          <summary>
            {run.warnings.length > 1 ? `${run.warnings.length} warnings. ` : ''}
            {run.warnings.at(-1)}
          </summary>
          <pre>{run.warnings.join('\n')}</pre>
        </details>
      )}
      {DesignView && view === 'design' ? (
        <DesignView design={info.design} draft={draft} onChange={setDraft} />
      ) : view === 'charts' ? (
        <Charts sides={sides} span={span} version={version} playback={playback} />
      ) : (
        <div class="stage">
          {frame.error === undefined && frame.value ? (
            <FloorView
              frame={frame.value}
              isStale={frame.isStale}
              sides={sides}
              playback={playback}
              selection={selection}
              onSelect={select}
            />
          ) : (
            <div class="floor">
              {frame.error === undefined ? (
                <p class="nothing">Loading…</p>
              ) : (
                <Problem text={frame.error} />
              )}
            </div>
          )}
          <aside>
            <Tabs label="Panel" tabs={panels} chosen={panel} onChoose={setPanel} />
            <div class="panel">
              {panel === 'inspect' && info.focusable && (
                <Focus components={info.focusable} playback={playback} id={id} onChange={refocus} />
              )}
              {panel === 'inspect' && frame.value && (
                <Inspector
                  {...props}
                  frame={frame.value}
                  playback={playback}
                  selection={selection}
                  onSelect={select}
                  open={open}
                  onOpen={setOpen}
                />
              )}
              {panel === 'findings' && <Findings sides={sides} onJump={jump} />}
              {panel === 'what-if' && (
                <WhatIf
                  info={info}
                  sides={sides}
                  playback={playback}
                  id={id}
                  onChange={props.onFork}
                />
              )}
            </div>
          </aside>
        </div>
      )}
      {view !== 'design' && <Transport playback={playback} span={span} sides={sides} />}
    </div>
  );
}

function spanOf(sides: readonly Status[]): Span {
  const { startMicros, phase, speed } = sides[0]!;
  return {
    startMicros,
    horizonMicros: Math.max(...sides.map(({ horizonMicros }) => horizonMicros)),
    isFinal: sides.every((side) => side.phase === 'done'),
    liveSpeed: phase === 'live' ? speed : undefined,
  };
}

function headlineOf({ phase, headline, horizonMicros, isSilent }: Status): string {
  if (isSilent) {
    return `No word from the twin since ${formatClock(horizonMicros)}. It may have died.`;
  }
  if (phase === 'running') return `Simulating… ${formatClock(horizonMicros)}`;
  return phase === 'live' ? `Live. ${headline}` : headline;
}
