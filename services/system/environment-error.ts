/** Something outside failed, such as the file system. The command line exits with status 3. */
export class EnvironmentError extends Error {
  override readonly name = 'EnvironmentError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/**
 * Runs a file operation. If it fails, throws an `EnvironmentError`: "Cannot <purpose>: <cause>".
 */
export function attempt<Result>(purpose: string, operation: () => Result): Result {
  try {
    return operation();
  } catch (error) {
    throw new EnvironmentError(`Cannot ${purpose}: ${messageOf(error)}`, { cause: error });
  }
}
