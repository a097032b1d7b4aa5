import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { formatClock, formatKpi } from '../../text/format.ts';
import type { Change, Info, Status } from '../api.ts';
import { tell } from './ask.ts';
import { Choice, OutcomeNote, type Outcome } from './parts.tsx';
import type { Playback } from './playback.ts';

interface Props {
  readonly info: Info;
  readonly sides: readonly Status[];
  readonly playback: Playback;
  /** The ID of the figure that is selected on the floor. */
  readonly id: string | undefined;
  onChange(this: void): void;
}

export function WhatIf({ info, sides, playback, id, onChange }: Props): JSX.Element {
  const [solvers, setSolvers] = useState<Change['solvers']>({});
  const [target, setTarget] = useState(info.targets.includes(id ?? '') ? id! : '');
  const [length, setLength] = useState('1h');
  const [outcome, setOutcome] = useState<Outcome>({});
  if (info.whyNoFork) return <p class="nothing">{info.whyNoFork}</p>;

  const act = (name: string, body?: object): void => {
    setOutcome({ isBusy: true });
    tell<string | undefined>(name, body).then(
      (saved) => {
        setOutcome({ saved });
        if (saved === undefined) onChange();
      },
      (error: Error) => setOutcome({ error: error.message }),
    );
  };
  const chosen = Object.fromEntries(Object.entries(solvers).filter(([, solver]) => solver !== ''));
  const fork = (event: Event): void => {
    event.preventDefault();
    const atMicros = Math.round(playback.now());
    playback.seek(atMicros);
    act('fork', {
      atMicros,
      solvers: chosen,
      breakdown: target === '' ? undefined : { target, for: length },
    } satisfies Change);
  };
  const [run, forked] = sides;

  return (
    <>
      <form class="what-if" onSubmit={fork}>
        {info.roles
          .filter((each) => each.solvers.length > 1)
          .map(({ role, solver, solvers: all }) => (
            <Choice
              key={role}
              label={`Solver of ${role}`}
              value={solvers[role] ?? ''}
              options={[['', `keep ${solver}`], ...all.filter((each) => each !== solver)]}
              onChoose={(name) => setSolvers({ ...solvers, [role]: name })}
            />
          ))}
        {info.targets.length > 0 && (
          <Choice
            label="Break"
            value={target}
            options={[['', 'nothing'], ...info.targets]}
            onChoose={setTarget}
          />
        )}
        {target !== '' && (
          <label class="choice">
            <span>For</span>
            <input
              value={length}
              placeholder="such as 30min"
              onInput={(event) => setLength(event.currentTarget.value)}
            />
          </label>
        )}
        <div class="toolbar">
          <button
            class="primary"
            disabled={outcome.isBusy || (target === '' && Object.keys(chosen).length === 0)}
          >
            Fork at {formatClock(playback.atMicros)}
          </button>
          {forked && (
            <>
              <button
                type="button"
                class="plain"
                disabled={info.whyNoSave !== undefined}
                title={info.whyNoSave}
                onClick={() => act('save-fork')}
              >
                Save as a scenario
              </button>
              <button type="button" class="plain" onClick={() => act('drop-fork')}>
                Discard
              </button>
            </>
          )}
        </div>
      </form>
      <OutcomeNote outcome={outcome} />
      {forked ? (
        <Comparison run={run!} fork={forked} />
      ) : (
        <p class="note">
          The fork is this run up to that time, and goes on with the change. Both are then shown
          side by side.
        </p>
      )}
    </>
  );
}

/** A table of the KPIs of the run and its fork. Those that differ come first. */
function Comparison({ run, fork }: { run: Status; fork: Status }): JSX.Element {
  if (run.phase === 'running' || fork.phase === 'running') {
    return <p class="nothing">The fork is being run…</p>;
  }
  const base = fork.baseline ?? run.kpis;
  const differs = (kpi: string): boolean => base[kpi] !== fork.kpis[kpi];
  const kpis = Object.keys(base).sort((a, b) => Number(differs(b)) - Number(differs(a)));
  const show = (value: number | undefined): string =>
    Number.isFinite(value) ? formatKpi(value!) : '–';
  return (
    <>
      <h2>The fork: {fork.headline}</h2>
      {fork.baseline && (
        <p class="note">
          Both columns have run ahead, to the end of the orders that the twin had at the fork.
        </p>
      )}
      <table aria-label="Outcomes">
        <tr>
          <th class="text">KPI</th>
          <th class="figure">Run</th>
          <th class="figure">Fork</th>
          <th class="figure">Change</th>
        </tr>
        {kpis.map((kpi) => {
          const change = fork.kpis[kpi]! - base[kpi]!;
          return (
            <tr key={kpi} class={differs(kpi) ? '' : 'ahead'}>
              <td class="text">{kpi}</td>
              <td class="figure">{show(base[kpi])}</td>
              <td class="figure">{show(fork.kpis[kpi])}</td>
              <td class="figure">{differs(kpi) && `${change > 0 ? '+' : ''}${show(change)}`}</td>
            </tr>
          );
        })}
      </table>
    </>
  );
}
