/** The messages that the twin sends, in V0701. The order of elements is that of MESA's schemas. */
import { randomUUID } from 'node:crypto';
import type { JobState } from '../statechart.ts';
import type { RequestOutcome } from './apply.ts';
import { element, field, type Xml } from './xml.ts';

export const NAMESPACE = 'http://www.mesa.org/xml/B2MML';

export const JOB_STATES: Readonly<Record<JobState, string>> = {
  NotAllowedToStart: 'Waiting',
  AllowedToStart: 'Ready',
  Running: 'Running',
  Interrupted: 'Held',
  Ended: 'Completed',
  Aborted: 'Aborted',
  Removed: 'Closed',
};

/** The `ApplicationArea` of a message that is answered. */
export interface OriginalMessage {
  readonly sender: string;
  readonly createdMillis: number;
  readonly id: string;
}

/**
 * Returns a whole B2MML document. `within` goes inside the verb's element, and `parts` follow that
 * element in the `DataArea`.
 */
export function message(
  verb: string,
  noun: string,
  within: readonly (Xml | undefined)[],
  parts: readonly Xml[],
): string {
  const release = verb === 'Confirm' ? '' : ' releaseID="V0701"';
  const { xml } = element(
    `${verb}${noun} xmlns="${NAMESPACE}"${release}`,
    area('ApplicationArea', { sender: 'twinyard', createdMillis: Date.now(), id: randomUUID() }),
    element('DataArea', element(verb, within), parts),
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${xml}\n`;
}

export function criteria(
  original: OriginalMessage | undefined,
  outcomes: readonly RequestOutcome[],
): (Xml | undefined)[] {
  return [
    original && area('OriginalApplicationArea', original),
    ...outcomes.map(({ id, state, refusal }) =>
      element(
        'ResponseCriteria',
        field(`ResponseExpression actionCode="${refusal ? 'Rejected' : 'Accepted'}"`, id),
        element(
          'ChangeStatus',
          field('Code', state && JOB_STATES[state]),
          field('Description', refusal?.cause),
          field('ReasonCode', refusal?.reason),
        ),
      ),
    ),
  ];
}

/**
 * Returns a ConfirmBOD, which answers a verb that has no reply verb of its own, and a message that
 * cannot be understood.
 */
export function confirmation(
  original: OriginalMessage | undefined,
  outcomes: readonly RequestOutcome[],
  note?: string,
): string {
  const notes = [note, ...outcomes.map(({ refusal }) => refusal?.cause)];
  const bod = element(
    'BOD',
    notes.map((each) => field('Description', each)),
  );
  return message('Confirm', 'BOD', criteria(original, outcomes), [bod]);
}

/**
 * A job list or a schedule with no more than its orders' IDs, and what else the schema insists on.
 */
export function outline(noun: string, id: string, orders: readonly string[]): Xml {
  const some = orders.length > 0 ? orders : [''];
  const named = (name: string, each: string, ...more: Xml[]): Xml =>
    element(name, field('ID', each), more);
  if (noun === 'JobList') return named(noun, id, ...orders.map((each) => named('JobOrder', each)));
  const blanks = ['ProcessSegmentID', 'OperationsDefinitionID', 'OperationsSegmentID'].map((name) =>
    element(name),
  );
  const requests = some.map((each) =>
    noun === 'WorkSchedule'
      ? named('WorkRequest', each, named('JobOrder', each))
      : named('OperationsRequest', each, named('SegmentRequirement', each, ...blanks)),
  );
  return element(noun, field('ID', id), requests);
}

function area(name: string, { sender, createdMillis, id }: OriginalMessage): Xml {
  return element(
    name,
    sender !== '' && element('Sender', field('LogicalID', sender)),
    field('CreationDateTime', dateOf(createdMillis)),
    field('BODID', id || undefined),
  );
}

export function dateOf(millis: number | undefined): string | undefined {
  return millis === undefined ? undefined : new Date(millis).toISOString();
}
