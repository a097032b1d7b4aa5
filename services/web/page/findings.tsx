import type { JSX } from 'preact';
import { formatNumber } from '../../text/format.ts';
import type { TimelineMark, Side, Status } from '../api.ts';
import { useWhen } from './when.ts';

interface Props {
  readonly sides: readonly Status[];
  onJump(this: void, finding: TimelineMark, side: Side): void;
}

/** Lists the failures first, then the late items with the most overdue first, then the faults. */
export function Findings({ sides, onJump }: Props): JSX.Element {
  return (
    <>
      {sides.map(({ label, phase, findings, findingCount, faults }, side) => (
        <div key={side}>
          {sides.length > 1 && <h2>{label}</h2>}
          {findings.length === 0 && (
            <p class="nothing">
              {phase === 'running'
                ? 'The run is under way…'
                : 'Nothing has failed, and nothing is late.'}
            </p>
          )}
          <List findings={findings} onJump={(finding) => onJump(finding, side as Side)} />
          {findingCount > findings.length && (
            <p class="note">
              … and {formatNumber(findingCount - findings.length)} that are less late.
            </p>
          )}
          {faults.length > 0 && <h2>Faults</h2>}
          <List findings={faults} onJump={(fault) => onJump(fault, side as Side)} />
        </div>
      ))}
    </>
  );
}

function List({
  findings,
  onJump,
}: {
  findings: readonly TimelineMark[];
  onJump: (finding: TimelineMark) => void;
}): JSX.Element {
  const when = useWhen();
  return (
    <ol class="lines">
      {findings.map((finding, index) => (
        <li key={index}>
          <button onClick={() => onJump(finding)}>
            <time>{when(finding.atMicros)}</time>
            <span>
              <b>{finding.title}</b> {!finding.isFailure && finding.detail}
            </span>
          </button>
          {finding.isFailure && <pre class="problem">{finding.detail}</pre>}
        </li>
      ))}
    </ol>
  );
}
