/** A variant's scenario as text, with a line for each component, link and rule. */
import type { Keys } from './surroundings.ts';

const BLOCKS = ['plant', 'components', 'links', 'controllers', 'router', 'routes', 'merges'];
/** Matches text that needs no quotes, as YAML will not take it for a number, a boolean or null. */
const PLAIN = /^(?!(true|false|null)$)[a-z][\w-]*$/i;

/**
 * Writes a scenario as YAML, in which all but the layout is JSON. The YAML library would take
 * longer over a hundred variants than their search does.
 */
export function variantYaml(scenario: Keys, comment: string): string {
  return `# ${comment.replace(/\s+/g, ' ')}\n${linesOf(scenario).join('\n')}\n`;
}

function linesOf(block: object, depth = 0): string[] {
  if (Array.isArray(block)) return block.map((item) => `- ${inline(item)}`);
  return entriesOf(block).flatMap(([key, value]) => {
    const isBlock =
      BLOCKS.includes(key) &&
      depth < 3 &&
      typeof value === 'object' &&
      entriesOf(value!).length > 0;
    if (!isBlock) return `${inline(key)}: ${inline(value)}`;
    return [`${key}:`, ...linesOf(value!, depth + 1).map((line) => `  ${line}`)];
  });
}

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  if (typeof value !== 'object' || value === null) {
    return typeof value === 'string' && PLAIN.test(value) ? value : JSON.stringify(value);
  }
  return `{ ${entriesOf(value)
    .map(([key, inner]) => `${inline(key)}: ${inline(inner)}`)
    .join(', ')} }`;
}

function entriesOf(mapping: object): [string, unknown][] {
  return Object.entries(mapping).filter(([, value]) => value !== undefined);
}
