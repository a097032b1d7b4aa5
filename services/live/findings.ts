/** What a check of an endpoint has found. */
import { messageOf } from '../system/environment-error.ts';

export interface ConformanceCheck {
  /** What should hold. */
  readonly rule: string;
  readonly status: 'passed' | 'failed' | 'skipped';
  /** What the endpoint did instead, or why it was not tried. */
  readonly detail?: string;
}

export class ConformanceChecks {
  readonly list: ConformanceCheck[] = [];

  /** The trial returns what is wrong, or throws it. Says whether the rule holds. */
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
