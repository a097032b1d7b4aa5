import { TurnError } from '../runtime/link.ts';

/**
 * Has each owner work on all of its jobs, side by side with the others. A job without an owner is
 * left. All are waited for even if one fails, so that nothing is left running.
 */
export function shareOut<Job, Owner>(
  jobs: readonly Job[],
  ownerOf: (job: Job) => Owner | undefined,
  work: (owner: Owner, share: readonly Job[]) => Promise<void>,
): Promise<void> {
  // Most rounds are one turn, for which the rest would cost a twentieth of a round trip.
  const onlyOwner = jobs.length === 1 ? ownerOf(jobs[0]!) : undefined;
  if (onlyOwner) return work(onlyOwner, jobs);

  const shares = new Map<Owner, Job[]>();
  for (const job of jobs) {
    const owner = ownerOf(job);
    if (owner && !shares.get(owner)?.push(job)) shares.set(owner, [job]);
  }
  return Promise.allSettled([...shares].map((entry) => work(...entry))).then(throwFirstError);
}

/** Of controllers that threw, the first in actor order counts, as it does in-process. */
function throwFirstError(outcomes: readonly PromiseSettledResult<void>[]): void {
  const rank = (error: unknown): number => (error instanceof TurnError ? error.actor : -1);
  const errors = outcomes
    .filter((outcome) => outcome.status === 'rejected')
    .map(({ reason }): unknown => reason);
  if (errors.length > 0) throw errors.sort((a, b) => rank(a) - rank(b))[0];
}
