import type { JSX } from 'preact';
import { formatClock, formatNumber } from '../../format.ts';
import type { Finding, Side, Status } from '../api.ts';

interface Props {
  readonly sides: readonly Status[];
  onJump(this: void, finding: Finding, side: Side): void;
}

/** Failures first, and then what was late, the latest first. */
export function Findings({ sides, onJump }: Props): JSX.Element {
  return (
    <>
      {sides.map(({ label, phase, findings, findingCount }, side) => (
        <div key={side}>
          {sides.length > 1 && <h2>{label}</h2>}
          {findings.length === 0 && (
            <p class="nothing">
              {phase === 'running'
                ? 'The run is under way…'
                : 'Nothing has failed, and nothing is late.'}
            </p>
          )}
          <ol class="lines">
            {findings.map((finding, index) => (
              <li key={index}>
                <button onClick={() => onJump(finding, side as Side)}>
                  <time>{formatClock(finding.atMicros)}</time>
                  <span>
                    <b>{finding.title}</b> {!finding.isFailure && finding.detail}
                  </span>
                </button>
                {finding.isFailure && <pre class="problem">{finding.detail}</pre>}
              </li>
            ))}
          </ol>
          {findingCount > findings.length && (
            <p class="note">
              … and {formatNumber(findingCount - findings.length)} that are less late.
            </p>
          )}
        </div>
      ))}
    </>
  );
}
