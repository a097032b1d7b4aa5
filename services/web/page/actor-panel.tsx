/** The panel of one actor: its statechart, decisions, messages and model. */
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { formatCount } from '../../text/format.ts';
import type { ActorView, Branch, Decision, Diagram, Side } from '../api.ts';
import { useAnswer } from './ask.ts';
import { Awaited, Choice, Lines, Tabs } from './parts.tsx';
import type { Playback } from './playback.ts';
import { Statechart } from './statechart.tsx';
import { useWhen } from './when.ts';

const TABS = { chart: 'Statechart', decisions: 'Decisions', messages: 'Messages', model: 'Model' };

/** The open branches of the model, each as its keys with a newline between them. */
export interface Opening {
  readonly open: readonly string[];
  onOpen(this: void, open: string[]): void;
}

interface Props extends Opening {
  readonly view: ActorView;
  readonly side: Side;
  /** A counter that changes with the fork, so that the panel asks the server again. */
  readonly version: number;
  readonly playback: Playback;
}

export function ActorPanel(props: Props): JSX.Element {
  const { view, playback } = props;
  const [tab, setTab] = useState<keyof typeof TABS>('chart');
  const diagram = useAnswer<Diagram>('diagram', { actor: view.name });
  return (
    <>
      <h2>
        {view.name} <small>is in</small> <code>{view.state}</code>
      </h2>
      {view.waitsFor && <p class="note">It waits for {view.waitsFor}.</p>}
      <Tabs label="Of the actor" tabs={TABS} chosen={tab} onChoose={setTab} />
      {tab === 'chart' && (
        <Awaited answer={diagram}>
          {(value) => <Statechart diagram={value} state={view.state} />}
        </Awaited>
      )}
      {tab === 'decisions' && <Decisions {...props} />}
      {tab === 'messages' && view.messages.length === 0 && (
        <p class="nothing">It has had no messages yet.</p>
      )}
      {tab === 'messages' && (
        <Lines lines={view.messages} atMicros={Infinity} onSeek={playback.seek} />
      )}
      {tab === 'model' && view.model.length === 0 && (
        <p class="nothing">It remembers nothing yet.</p>
      )}
      {tab === 'model' && <Tree {...props} branches={view.model} prefix="" />}
    </>
  );
}

function Decisions({ view, side, version, playback }: Props): JSX.Element {
  const { isPlaying, atMicros: at, seek } = playback;
  const when = useWhen();
  const answer = useAnswer<Decision[]>(
    'decisions',
    isPlaying ? undefined : { actor: view.name, side, at, version },
  );
  const [picked, setPicked] = useState<Decision>();
  if (isPlaying) return <p class="nothing">Pause to see its last decisions.</p>;
  return (
    <Awaited answer={answer}>
      {(decisions) => {
        const index = Math.max(0, decisions.indexOf(picked!));
        if (decisions.length === 0) return <p class="nothing">It has made no decision lately.</p>;
        const { atMicros, solver, count, chosen, common, columns, rows } = decisions[index]!;
        return (
          <div aria-busy={answer.isStale}>
            <div class="toolbar">
              <Choice
                label="Decision at"
                value={String(index)}
                options={decisions.map((each, at) => [
                  String(at),
                  `${when(each.atMicros)}, among ${each.count}`,
                ])}
                onChoose={(value) => setPicked(decisions[Number(value)])}
              />
              <button class="plain" onClick={() => seek(atMicros)}>
                Go there
              </button>
            </div>
            <p class="note">
              The solver <code>{solver}</code> had {formatCount(count, 'candidate')}, and{' '}
              {chosen < 0
                ? 'chose to wait'
                : columns.length > 0
                  ? 'chose the one that is ticked'
                  : 'chose this'}
              .{count > rows.length && ` ${rows.length} are shown.`}
            </p>
            <div class="scroll" hidden={columns.length === 0}>
              <table aria-label="Candidates">
                <tr>
                  <th />
                  {columns.map((column) => (
                    <th key={column}>{column}</th>
                  ))}
                </tr>
                {rows.map((cells, row) => (
                  <tr key={row} class={row === chosen ? 'chosen' : ''}>
                    <td>{row === chosen && '✓'}</td>
                    {cells.map((cell, column) => (
                      <td key={column}>{cell}</td>
                    ))}
                  </tr>
                ))}
              </table>
            </div>
            {columns.length > 0 && common.length > 0 && <h2>The same in all</h2>}
            <ul class="tree">
              {common.map(([field, value]) => (
                <li key={field}>
                  <b>{field}</b> {value}
                </li>
              ))}
            </ul>
          </div>
        );
      }}
    </Awaited>
  );
}

function Tree(props: Opening & { branches: readonly Branch[]; prefix: string }): JSX.Element {
  const { branches, prefix, open, onOpen } = props;
  return (
    <ul class="tree">
      {branches.map(({ key, text, canOpen, children }) => {
        const path = prefix + key;
        const isOpen = open.includes(path);
        const line = (
          <>
            <b>{key}</b> {text}
          </>
        );
        return (
          <li key={key}>
            {canOpen ? (
              <button
                aria-expanded={isOpen}
                onClick={() =>
                  onOpen(isOpen ? open.filter((each) => each !== path) : [...open, path])
                }
              >
                {line}
              </button>
            ) : (
              line
            )}
            {isOpen && children && (
              <Tree open={open} onOpen={onOpen} branches={children} prefix={`${path}\n`} />
            )}
          </li>
        );
      })}
    </ul>
  );
}
