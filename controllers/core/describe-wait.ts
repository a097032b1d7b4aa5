interface Standing {
  readonly inStep: boolean;
  readonly refusal: string | null;
}

/** The `waitsFor` of a controller that recovers from a report. Only a model that is in step is asked for its candidates. */
export function describeWait(
  { inStep, refusal }: Standing,
  candidates: () => readonly unknown[],
  plural: string,
): string | undefined {
  if (refusal !== null) return `help, as the plant refuses its command: ${refusal}`;
  if (!inStep) return 'a report';
  const { length } = candidates();
  return length > 0 ? `its solver to pick one of ${length} feasible ${plural}` : undefined;
}
