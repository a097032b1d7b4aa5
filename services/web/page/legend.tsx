import type { JSX } from 'preact';
import type { Floor } from '../../../plant/kernel/floor.ts';
import { HEAT, heatBounds } from '../../report/heat.ts';
import { formatNumber } from '../../text/format.ts';
import {
  keyFor,
  STATE_FILLS,
  STATE_NAMES,
  urgencyKeys,
  type Colouring,
  type LegendEntry,
} from './colours.ts';
import { Choice } from './parts.tsx';
import type { Placed } from './placed.ts';

const MAX_KEYS = 60;
const BY_NAME = new Intl.Collator('en', { numeric: true });

interface Props {
  readonly floor: Floor;
  readonly placed: readonly Placed[];
  readonly atMicros: number;
  readonly colouring: Colouring;
  readonly mostTrips: number;
  onChange(this: void, changes: Partial<Colouring>): void;
}

/**
 * The floor's legend. There may be more groups than colours that can be told apart, so a click on
 * an entry singles it out.
 */
export function Legend({
  floor,
  placed,
  atMicros,
  colouring,
  mostTrips,
  onChange,
}: Props): JSX.Element {
  const { by, singled } = colouring;
  const figures = placed.map(({ figure }) => figure);
  const keyOf = keyFor(floor, by, atMicros);
  const items = figures.filter(({ form }) => form === 'item');
  const present = new Map(items.map(keyOf).map((key) => [key.name, key]));
  const keys: LegendEntry[] =
    by === 'urgency'
      ? urgencyKeys(floor).filter(({ name }, index) => index < 4 || present.has(name))
      : [...present.values()].sort((a, b) => BY_NAME.compare(a.name, b.name)).slice(0, MAX_KEYS);
  const kindsOf = (form: string): string =>
    [...new Set(figures.filter((each) => each.form === form).map(({ kind }) => kind))]
      .sort()
      .join(', ');
  const states = (['idle', 'busy', 'down', 'off', 'charging'] as const).filter(
    (state) =>
      (state !== 'off' && state !== 'charging') || figures.some((each) => each.state === state),
  );

  return (
    <div class="floor-legend">
      {(items.length > 0 || floor.groupName) && (
        <div class={by}>
          <Choice
            label="Colour by"
            value={by}
            options={[
              ['urgency', 'Urgency'],
              ['group', floor.groupName ?? 'Group'],
            ]}
            onChoose={(value) => onChange({ by: value as Colouring['by'], singled: undefined })}
          />
          {keys.map(({ name, colour }) => (
            <button
              key={name}
              aria-pressed={singled === name}
              title="Show only these"
              onClick={() => onChange({ by, singled: singled === name ? undefined : name })}
            >
              <i style={{ background: colour }} />
              {name}
            </button>
          ))}
          {singled !== undefined && !keys.some(({ name }) => name === singled) && (
            <button aria-pressed onClick={() => onChange({ by, singled: undefined })}>
              {singled}
            </button>
          )}
        </div>
      )}
      <div>
        {['machine', 'vehicle', 'carrier'].filter(kindsOf).map((form) => (
          <span key={form}>
            <i class={`outline ${form}`} />
            {kindsOf(form)}
          </span>
        ))}
        {states.map((state) => (
          <span key={state}>
            <i class={`outline ${state}`} style={{ background: STATE_FILLS[state] }} />
            {STATE_NAMES[state]}
          </span>
        ))}
      </div>
      {floor.lanes && (
        <div>
          <button
            aria-pressed={colouring.showsTraffic}
            title="Show or hide the heat map"
            onClick={() => onChange({ showsTraffic: !colouring.showsTraffic })}
          >
            Traffic so far
          </button>
          {colouring.showsTraffic &&
            mostTrips >= HEAT.length &&
            heatBounds(mostTrips).map((bound, index) => (
              <span key={index}>
                <i style={{ background: HEAT[index] }} />
                to {formatNumber(bound)} trips
              </span>
            ))}
        </div>
      )}
    </div>
  );
}
