import { withoutPasswords } from './secrets.ts';

/** A scenario, table, module or argument is wrong. The command line exits with status 2. */
export class InputError extends Error {
  override readonly name = 'InputError';
  /** One line for each thing to mend. */
  readonly problems: readonly string[];

  constructor(problems: string | readonly string[], options?: ErrorOptions) {
    const list = [problems].flat().map(withoutPasswords);
    super(list.join('\n'), options);
    this.problems = list;
  }
}
