/** What a check of an endpoint has found. */
import { messageOf } from '../system/environment-error.ts';

export interface ConformanceCheck {
  /** The rule that was checked, as a sentence. */
  readonly rule: string;
  readonly status: 'passed' | 'failed' | 'skipped';
  /** What the endpoint did instead, or why the check was skipped. */
  readonly detail?: string;
}

export class ConformanceChecks {
  readonly list: ConformanceCheck[] = [];

  /**
   * Checks one rule, records the outcome and returns whether it holds. `trial` returns or throws
   * what is wrong, and returns `false` or `undefined` if nothing is.
   */
  async check(
    rule: string,
    trial: () => Promise<string | false | undefined> | string | false | undefined,
  ): Promise<boolean> {
    const detail = await Promise.resolve().then(trial).catch(messageOf);
    this.list.push(detail ? { rule, status: 'failed', detail } : { rule, status: 'passed' });
    return !detail;
  }

  skip(rule: string, detail: string): void {
    this.list.push({ rule, status: 'skipped', detail });
  }
}
