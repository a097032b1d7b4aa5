/** Small pieces that several views have. */
import type { ComponentChildren, JSX } from 'preact';
import type { Line } from '../api.ts';
import type { Answer } from './ask.ts';
import { useWhen } from './when.ts';

export function Awaited<Value>(props: {
  answer: Answer<Value>;
  children: (value: Value) => ComponentChildren;
}): JSX.Element {
  const { value, error } = props.answer;
  if (error !== undefined) return <Problem text={error} />;
  if (value === undefined) return <p class="nothing">Loading…</p>;
  return <>{props.children(value)}</>;
}

export function Problem({ text }: { text: string }): JSX.Element {
  return (
    <pre class="problem" role="alert">
      {text}
    </pre>
  );
}

/** The outcome of the last action that a view has posted to the server. */
export interface Outcome {
  readonly isBusy?: boolean;
  readonly error?: string;
  /** The path of the scenario file that the action has saved. */
  readonly saved?: string;
}

export function OutcomeNote({ outcome: { error, saved } }: { outcome: Outcome }): JSX.Element {
  return (
    <>
      {error && <Problem text={error} />}
      {saved && (
        <p class="note" role="status">
          Saved as <code>{saved}</code>
        </p>
      )}
    </>
  );
}

export function Tabs<Key extends string>(props: {
  label: string;
  tabs: Readonly<Partial<Record<Key, string>>>;
  chosen: Key;
  onChoose: (key: Key) => void;
}): JSX.Element {
  return (
    <div class="tabs" role="tablist" aria-label={props.label}>
      {(Object.keys(props.tabs) as Key[]).map((key) => (
        <button
          key={key}
          role="tab"
          aria-selected={key === props.chosen}
          onClick={() => props.onChoose(key)}
        >
          {props.tabs[key]}
        </button>
      ))}
    </div>
  );
}

/** A labelled drop-down list. Each option is a value, or a pair of a value and its text. */
export function Choice(props: {
  label: string;
  value: string;
  options: readonly (string | readonly [string, string])[];
  onChoose: (value: string) => void;
}): JSX.Element {
  return (
    <label class="choice">
      <span>{props.label}</span>
      <select
        aria-label={props.label}
        value={props.value}
        onChange={(event) => props.onChoose(event.currentTarget.value)}
      >
        {props.options
          .map((option) => (typeof option === 'string' ? [option, option] : option))
          .map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
      </select>
    </label>
  );
}

/** Lets the user choose the KPIs to show. The last one that is shown cannot be removed. */
export function KpiPicker(props: {
  all: readonly string[];
  shown: readonly string[];
  onChange: (shown: string[]) => void;
}): JSX.Element {
  const { all, shown, onChange } = props;
  const others = all.filter((kpi) => !shown.includes(kpi));
  return (
    <>
      {shown.map((kpi) => (
        <button
          key={kpi}
          class="chip"
          title="Hide it"
          disabled={shown.length === 1}
          onClick={() => onChange(shown.filter((each) => each !== kpi))}
        >
          {kpi} ×
        </button>
      ))}
      {others.length > 0 && (
        <Choice
          label="Add a KPI"
          value=""
          options={[['', '…'], ...others]}
          onChoose={(kpi) => onChange([kpi, ...shown])}
        />
      )}
    </>
  );
}

/** A list of timed lines. A click on one seeks to its time. Those after `atMicros` are faint. */
export function Lines(props: {
  lines: readonly Line[];
  atMicros: number;
  onSeek: (micros: number) => void;
}): JSX.Element {
  const when = useWhen();
  return (
    <ol class="lines">
      {props.lines.map(({ atMicros, text }, index) => (
        <li key={index} class={atMicros > props.atMicros ? 'ahead' : ''}>
          <button onClick={() => props.onSeek(atMicros)}>
            <time>{when(atMicros)}</time>
            <span>{text}</span>
          </button>
        </li>
      ))}
    </ol>
  );
}

export function Masthead(props: {
  name: string;
  headline: string;
  isGood: boolean;
  children?: ComponentChildren;
}): JSX.Element {
  return (
    <header class="masthead">
      <strong>Twinyard</strong>
      <span class="name" title={props.name}>
        {props.name}
      </span>
      {props.children}
      <h1 class={props.isGood ? '' : 'bad'}>{props.headline}</h1>
    </header>
  );
}
