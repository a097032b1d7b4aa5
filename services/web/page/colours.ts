/**
 * Items have the colours, from Okabe and Ito's palette. Equipment is grey, and differs by lightness
 * and marks.
 */
import type { Figure, Floor } from '../../../plant/kernel/floor.ts';
import { toSeconds } from '../../../proto/time.ts';
import { formatDuration } from '../../text/format.ts';

const PALETTE = [
  '#0072b2',
  '#e69f00',
  '#009e73',
  '#cc79a7',
  '#56b4e9',
  '#d55e00',
  '#f0e442',
  '#000000',
];
const LIGHT = ['#e69f00', '#cc79a7', '#56b4e9', '#f0e442', '#c3cad3', '#ffffff', '#e6e9ed'];
const NONE = '#c3cad3';
const DEFAULT_SOON_MICROS = 3600e6;

export const INK = '#1c2430';
export const STATE_FILLS = {
  idle: '#ffffff',
  busy: '#566070',
  down: '#d55e00',
  off: '#e6e9ed',
  charging: '#009e73',
};
export const STATE_NAMES = {
  idle: 'Idle',
  busy: 'Busy',
  down: 'Down',
  off: 'Off shift',
  charging: 'Charging',
};

export interface Colouring {
  readonly by: 'group' | 'urgency';
  /** The name of the legend entry that is singled out, if any. All other items are dimmed. */
  readonly singled: string | undefined;
  readonly showsTraffic: boolean;
}

export interface LegendEntry {
  readonly name: string;
  readonly colour: string;
}

/** The legend entries, keyed by group. A group keeps its colour while the page is open. */
const groupKeys = new Map<string, LegendEntry>();

export function keyFor(
  floor: Floor,
  by: Colouring['by'],
  micros: number,
): (item: Figure) => LegendEntry {
  if (by === 'group') return ({ group }) => groupKey(group);
  const [late, urgent, near, far, undated] = urgencyKeys(floor) as [
    LegendEntry,
    LegendEntry,
    LegendEntry,
    LegendEntry,
    LegendEntry,
  ];
  const { soonMicros = DEFAULT_SOON_MICROS } = floor;
  return ({ dueMicros }) => {
    if (dueMicros === undefined) return undated;
    const left = dueMicros - micros;
    return left < 0 ? late : left < soonMicros ? urgent : left < 3 * soonMicros ? near : far;
  };
}

export function urgencyKeys({ soonMicros = DEFAULT_SOON_MICROS }: Floor): LegendEntry[] {
  const within = (micros: number): string => `Due within ${formatDuration(toSeconds(micros))}`;
  return [
    { name: 'Late', colour: '#a83200' },
    { name: within(soonMicros), colour: '#e69f00' },
    { name: within(3 * soonMicros), colour: '#56b4e9' },
    { name: 'Due later', colour: '#0072b2' },
    { name: 'No due time', colour: NONE },
  ];
}

export function inkOn(fill: string): string {
  return LIGHT.includes(fill) ? INK : '#ffffff';
}

function groupKey(name = ''): LegendEntry {
  if (name === '') return { name: 'None', colour: NONE };
  if (!groupKeys.has(name)) {
    groupKeys.set(name, { name, colour: PALETTE[groupKeys.size % PALETTE.length]! });
  }
  return groupKeys.get(name)!;
}
