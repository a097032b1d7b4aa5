import { z } from 'zod';
import { InputError } from '../text/errors.ts';
import { formatNumber, quote } from '../text/format.ts';
import { MAX_SUGGESTIONS, suggest } from '../text/suggest.ts';
import type { ScenarioDocument } from './document.ts';

const EXPECTED: Readonly<Record<string, string>> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  object: 'a section of keys and values',
  record: 'a section of keys and values',
  array: 'a list',
};

/** Returns the document's data as the schema shapes it, or throws with every problem in it. */
export function validate<Schema extends z.ZodType>(
  document: ScenarioDocument,
  schema: Schema,
): z.output<Schema> {
  const result = schema.safeParse(document.data, { error: explain });
  if (result.success) return result.data;

  throw new InputError(
    result.error.issues.flatMap((issue) => {
      const path = issue.path.map(String);
      if (issue.code !== 'unrecognized_keys') return document.problem(path, issue.message);
      const causes = issue.message.split('\n');
      return issue.keys.map((key, index) => document.problem([...path, key], causes[index]!));
    }),
  );
}

/** Returns our wording of a problem that Zod has found, or `undefined` to keep Zod's own. */
export function explain(issue: z.core.$ZodRawIssue): string | undefined {
  const found = describe(issue.input);
  switch (issue.code) {
    case 'unrecognized_keys': {
      // One line a key. `validate` pairs them up again.
      const known = Object.keys((issue.inst as z.ZodObject).shape);
      const hintFor = (key: string, index: number): string =>
        index < MAX_SUGGESTIONS ? ` ${suggest(key, known)}` : '';
      return issue.keys.map((key, index) => `unknown key.${hintFor(key, index)}`).join('\n');
    }
    case 'invalid_type':
      if (issue.input === undefined) return 'is missing.';
      return `must be ${EXPECTED[issue.expected] ?? issue.expected}, not ${found}.`;
    case 'invalid_value': {
      const hint = suggest(String(issue.input), issue.values.map(String));
      return issue.input === undefined ? `is missing. ${hint}` : `${found} is not known. ${hint}`;
    }
    case 'too_small':
      if (issue.origin === 'string' || issue.origin === 'array') return 'must not be empty.';
      return `must be ${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}, not ${found}.`;
    case 'too_big':
      return `must be ${issue.inclusive ? 'at most' : 'less than'} ${formatNumber(Number(issue.maximum), 6)}, not ${found}.`;
    default:
      return undefined;
  }
}

function describe(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (Array.isArray(value)) return 'a list';
  return typeof value === 'object' && value !== null ? 'a section' : String(value);
}
