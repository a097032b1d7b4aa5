import type { Finding } from '../fuzz/fuzz.ts';
import type { Failure } from '../runtime/failure.ts';

/** Thrown when a run under test fails, so that the test does too, in any runner. */
export class TwinFailure extends Error {
  override readonly name = 'TwinFailure';
  readonly failure: Failure;
  /** The shrunk case that fails, if `fuzz` threw this error, and else `undefined`. */
  readonly finding: Finding | undefined;

  /** @internal */
  constructor(failure: Failure, message = failure.message, finding?: Finding) {
    super(message);
    this.failure = failure;
    this.finding = finding;
    // A test runner would print both fields in full, though the message already says it all.
    Object.defineProperties(this, {
      failure: { enumerable: false },
      finding: { enumerable: false },
    });
  }
}
