import { TurnError } from '../runtime/link.ts';

/**
 * Groups jobs by owner and calls `work` for all owners concurrently. A job without an owner is
 * skipped. It waits for all owners even if one fails, so that nothing is left running.
 */
export function shareOut<Job, Owner>(
  jobs: readonly Job[],
  ownerOf: (job: Job) => Owner | undefined,
  work: (owner: Owner, share: readonly Job[]) => Promise<void>,
): Promise<void> {
  // A fast path: most rounds are one turn, and grouping would cost a twentieth of a round trip.
  const onlyOwner = jobs.length === 1 ? ownerOf(jobs[0]!) : undefined;
  if (onlyOwner) return work(onlyOwner, jobs);

  const shares = new Map<Owner, Job[]>();
  for (const job of jobs) {
    const owner = ownerOf(job);
    if (owner && !shares.get(owner)?.push(job)) shares.set(owner, [job]);
  }
  return Promise.allSettled([...shares].map((entry) => work(...entry))).then(throwFirstError);
}

/**
 * Rethrows one failure, if any. Among controllers it picks the first in actor order, as the
 * in-process link does.
 */
function throwFirstError(outcomes: readonly PromiseSettledResult<void>[]): void {
  const rank = (error: unknown): number => (error instanceof TurnError ? error.actor : -1);
  const errors = outcomes
    .filter((outcome) => outcome.status === 'rejected')
    .map(({ reason }): unknown => reason);
  if (errors.length > 0) throw errors.sort((a, b) => rank(a) - rank(b))[0];
}
