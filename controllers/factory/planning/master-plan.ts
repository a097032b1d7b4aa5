/** Turns a master plan into what is due of each variant on each day. */
import { minBy } from '../../core/min-by.ts';
import { workdaysBetween, type IsWorkday } from './workdays.ts';

export interface PlanLine {
  /** An article, or a product that has variants. */
  readonly article: string;
  readonly quantity: number;
  /** The quantity is spread evenly over the workdays from the first to the last. */
  readonly firstDay: number;
  readonly lastDay: number;
}

export interface Variant {
  readonly article: string;
  /** In any unit. More than 0. */
  readonly share: number;
}

export interface Requirement {
  readonly article: string;
  readonly amount: number;
  /** It is due by the end of this day. */
  readonly day: number;
}

/** In order of day. Each product's mix is kept as level as whole items allow, from line to line. */
export function spreadPlan(
  lines: readonly PlanLine[],
  variants: ReadonlyMap<string, readonly Variant[]>,
  isWorkday: IsWorkday,
): Requirement[] {
  const daily = lines.flatMap(({ article, quantity, firstDay, lastDay }) => {
    const days = workdaysBetween(isWorkday, firstDay, lastDay);
    const dueBy = (count: number): number => Math.floor((quantity * count) / days.length);
    return days.map((day, index) => ({ article, amount: dueBy(index + 1) - dueBy(index), day }));
  });

  const mixes = new Map(
    [...variants].map(([product, list]) => [product, list.map((each) => ({ ...each, made: 0 }))]),
  );
  return daily
    .sort((a, b) => a.day - b.day)
    .flatMap((due) => {
      const mix = mixes.get(due.article);
      return mix ? splitByMix(due, mix) : due;
    })
    .filter(({ amount }) => amount > 0);
}

/** Webster's rule of apportionment: each item goes to the variant that is furthest behind. */
function splitByMix(
  { amount, day }: Requirement,
  mix: readonly (Variant & { made: number })[],
): Requirement[] {
  const before = mix.map(({ made }) => made);
  for (let item = 0; item < amount; item++) {
    minBy(mix, ({ made, share }) => (made + 0.5) / share).made++;
  }
  return mix.map(({ article, made }, index) => ({ article, amount: made - before[index]!, day }));
}
