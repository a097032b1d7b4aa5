import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { DAY, HOUR, MINUTE, toSeconds } from '../../../proto/time.ts';
import { formatDuration } from '../../text/format.ts';
import type { Plot, Status } from '../api.ts';
import { useAnswer, type Answer } from './ask.ts';
import { Awaited, Choice, KpiPicker, Tabs } from './parts.tsx';
import type { Playback, Span } from './playback.ts';

const TABS = { kpis: 'KPIs over time', tasks: 'Gantt and utilisation', report: 'Outcome' };
const AXIS_PIXELS = 48;
const WINDOWS = [2 * MINUTE, 10 * MINUTE, HOUR, 8 * HOUR, DAY, 7 * DAY, 28 * DAY];

interface Props {
  readonly sides: readonly Status[];
  readonly span: Span;
  readonly version: number;
  readonly playback: Playback;
}

interface Choices {
  readonly kpis: readonly string[];
  readonly families: readonly string[];
}

export function Charts(props: Props): JSX.Element {
  const [tab, setTab] = useState<keyof typeof TABS>('kpis');
  const isReady = props.sides.every(({ phase }) => phase !== 'running');
  const choices = useAnswer<Choices>('choices', isReady ? {} : undefined);
  return (
    <div class="charts">
      <Tabs label="Charts" tabs={TABS} chosen={tab} onChoose={setTab} />
      {isReady ? (
        <Awaited answer={choices}>
          {({ kpis, families }) => (
            <>
              {tab === 'kpis' && <KpiPlots {...props} usual={kpis} />}
              {tab === 'tasks' && <TaskPlots {...props} families={families} />}
              {tab === 'report' && <BySide {...props} name="report-plots" parameters={{}} />}
            </>
          )}
        </Awaited>
      ) : (
        <p class="nothing">The charts come when the run has ended.</p>
      )}
    </div>
  );
}

function KpiPlots({
  sides,
  version,
  playback,
  usual,
}: Props & { usual: readonly string[] }): JSX.Element {
  const [kpi, setShown] = useState(usual);
  const answer = useAnswer<Plot[]>('kpi-plots', { kpi, version });
  return (
    <>
      <div class="toolbar">
        <KpiPicker all={Object.keys(sides[0]!.kpis)} shown={kpi} onChange={setShown} />
      </div>
      <div class="plots">
        <Plots answer={answer} playback={playback} />
      </div>
    </>
  );
}

/**
 * The Gantt and utilisation charts. They show the window that holds the playback's time, so they
 * turn like a page as it plays.
 */
function TaskPlots(props: Props & { families: readonly string[] }): JSX.Element {
  const { families, span, playback } = props;
  const length = span.horizonMicros - span.startMicros;
  const windows = WINDOWS.filter((micros) => micros < length);
  const [family, setFamily] = useState(families[0] ?? '');
  const [micros, setWindow] = useState(0);
  const from = micros
    ? Math.floor(Math.min(playback.atMicros, span.horizonMicros - 1) / micros) * micros
    : span.startMicros;
  const to = micros ? from + micros : span.horizonMicros;
  return (
    <>
      <div class="toolbar">
        {families.length > 0 && (
          <Choice label="Resources" value={family} options={families} onChoose={setFamily} />
        )}
        <Choice
          label="Show"
          value={String(micros)}
          options={[
            ['0', 'the whole run'],
            ...windows.map((each) => [String(each), formatDuration(toSeconds(each))] as const),
          ]}
          onChoose={(value) => setWindow(Number(value))}
        />
      </div>
      <BySide {...props} name="task-plots" parameters={{ family, from, to }} />
    </>
  );
}

function BySide(
  props: Props & { name: string; parameters: Record<string, string | number> },
): JSX.Element {
  const { sides, name, parameters, version, playback } = props;
  const answers = [0, 1].map((side) =>
    useAnswer<Plot[]>(name, sides[side] && { ...parameters, side, version }),
  );
  return (
    <div class="plots">
      {sides.length === 1 ? (
        <Plots answer={answers[0]!} playback={playback} />
      ) : (
        sides.map(({ label }, side) => (
          <div key={side} class="side">
            <h2 class={side === 0 ? 'good' : 'bad'}>{label}</h2>
            <Plots answer={answers[side]!} playback={playback} />
          </div>
        ))
      )}
    </div>
  );
}

function Plots({ answer, playback }: { answer: Answer<Plot[]>; playback: Playback }): JSX.Element {
  return (
    <Awaited answer={answer}>
      {(plots) =>
        plots.length === 0 ? (
          <p class="nothing">This plant has no such charts.</p>
        ) : (
          plots.map((plot, index) => <TimedPlot key={index} plot={plot} playback={playback} />)
        )
      }
    </Awaited>
  );
}

/** A chart with a line at the playback's time. A click on the chart seeks to that time. */
function TimedPlot({
  plot: { html, time },
  playback,
}: {
  plot: Plot;
  playback: Playback;
}): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const svg = holder.current!.querySelector('svg');
    const share = time ? (playback.atMicros - time.from) / (time.to - time.from) : NaN;
    if (!svg || !(share >= 0 && share <= 1)) return;
    const { width, height } = svg.viewBox.baseVal;
    const line = svg.appendChild(document.createElementNS(svg.namespaceURI, 'path'));
    line.setAttribute('class', 'present');
    line.setAttribute(
      'd',
      `M${width * (time!.left + share * (time!.right - time!.left))} 0V${height - AXIS_PIXELS}`,
    );
    return () => line.remove();
  });
  const seek = ({ clientX }: MouseEvent): void => {
    const box = holder.current!.querySelector('svg')?.getBoundingClientRect();
    if (!box || !time) return;
    const share = ((clientX - box.left) / box.width - time.left) / (time.right - time.left);
    if (share >= 0 && share <= 1) playback.seek(time.from + share * (time.to - time.from));
  };
  return (
    <div
      ref={holder}
      class={time && 'timed'}
      onClick={seek}
      dangerouslySetInnerHTML={{ __html: html }}
    />
  );
}
