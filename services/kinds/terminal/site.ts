/** From a scenario's shape or sketch to the terminal as built. */
import { BLOCKS, type Block } from '../../../plant/terminal/blocks.ts';
import { generate, mostCentral, type Generated } from '../../../plant/terminal/generate.ts';
import { sketchOf } from '../../../plant/terminal/shapes.ts';
import {
  blocksIn,
  crowdedDoors,
  enclosedDoors,
  flawsOf,
  MAX_SIDE_BLOCKS,
  rowsOf,
  type Flaw,
} from '../../../plant/terminal/sketch.ts';
import type { BuildContext } from '../../scenario/build-context.ts';
import { InputError } from '../../text/errors.ts';
import { quote } from '../../text/format.ts';
import { suggest } from '../../text/suggest.ts';
import type { PlantKeys } from './schema.ts';

const DEFAULT_UNLOADING_SHARE = 0.1;

export interface Site extends Generated {
  readonly rows: readonly string[];
  readonly blocks: readonly Block[];
  readonly unloading: readonly string[];
}

/**
 * Caches the last generated site, or each replication of an experiment would find all paths anew.
 */
let last: { readonly key: string; readonly generated: Generated } | undefined;

export function buildSite(
  keys: PlantKeys,
  { document, warn }: Pick<BuildContext, 'document' | 'warn'>,
): Site {
  const rows =
    keys.layout === undefined ? sketchOf(keys.shape!, keys.dockBlocks!) : rowsOf(keys.layout);
  // A user's block comes first, and so takes the place of a bundled one with its symbols.
  const blocks = [...keys.blocks, ...BLOCKS];
  const describe = (flaw: Flaw): string =>
    document.problem(
      ['plant', keys.layout === undefined ? 'dockBlocks' : 'layout'],
      marked(rows, flaw),
    );
  const flaws = flawsOf(rows, blocks, keys.yard);
  const hint = /^\S+( \S+)+\s*$/.test(keys.layout ?? '')
    ? ['The sketch is one row. For several, begin with "layout: |".']
    : [];
  if (flaws.length > 0) throw new InputError([...flaws.map(describe), ...hint]);

  const placed = blocksIn(rows, blocks);
  const key = JSON.stringify([rows, keys.blocks]);
  if (last?.key !== key) last = { key, generated: generate(placed) };
  const { generated } = last;
  if (generated.cutOff.length > 0) {
    throw new InputError(
      describe({
        cause: 'no path leads here from the first dock. Check the paths of `blocks`',
        squares: generated.cutOff,
      }),
    );
  }
  const doubts = [
    {
      cause: 'the trucks of these blocks would stand in the same square',
      squares: crowdedDoors(placed),
    },
    { cause: 'no truck could get to these doors', squares: enclosedDoors(placed) },
  ];
  for (const { cause, squares } of doubts) {
    if (squares.length > 0) {
      warn(describe({ cause: `${cause}, which the model overlooks`, squares }));
    }
  }
  return { ...generated, rows, blocks, unloading: unloadingDocks(keys, generated, document) };
}

function unloadingDocks(
  keys: PlantKeys,
  generated: Generated,
  document: BuildContext['document'],
): string[] {
  const all = generated.docks.map(({ id }) => id);
  const share = keys.unloadingShare ?? DEFAULT_UNLOADING_SHARE;
  const wanted =
    keys.unloadingDocks ?? Math.min(all.length - 1, Math.max(1, Math.round(share * all.length)));
  const chosen = typeof wanted === 'number' ? mostCentral(generated, wanted) : [...new Set(wanted)];
  const unknown = chosen.find((id) => !all.includes(id));
  const cause =
    unknown !== undefined
      ? `there is no dock ${quote(unknown)}. ${suggest(unknown, all)}`
      : chosen.length === all.length && `must leave one of the ${all.length} docks for loading.`;
  if (cause) throw new InputError(document.problem(['plant', 'unloadingDocks'], cause));
  return chosen;
}

/** Describes a flaw: its cause, and below that the sketch with each flawed square in brackets. */
function marked(rows: readonly string[], { cause, squares }: Flaw): string {
  const [first] = squares;
  if (!first) return `${cause}.`;
  const isMarked = (row: number, column: number): boolean =>
    squares.some((each) => each.row === row && each.column === column);
  const picture = rows.slice(0, MAX_SIDE_BLOCKS + 1).map((line, row) =>
    [...line.replace(/\p{C}/gu, '?')]
      .slice(0, MAX_SIDE_BLOCKS + 1)
      .map((symbol, column) => (isMarked(row, column) ? `[${symbol}]` : ` ${symbol} `))
      .join('')
      .trimEnd(),
  );
  return [`row ${first.row + 1}, column ${first.column + 1}: ${cause}.`, ...picture].join('\n    ');
}
