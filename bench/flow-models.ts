/**
 * Three networks of the sizes of Huber and Dangelmaier's, and as they describe them. Their own are not
 * published. A line is buffers and machines by turns, and a fork sends jobs down its lines at random.
 */
import { createStreams, newStream, uniform } from '../plant/kernel/random.ts';

/** A line of so many components, or so many parallel lines of that. */
type Section = number | readonly [lines: number, length: number];

/** Each has a source for each route, and one sink. */
const ROUTES: Readonly<Record<string, readonly (readonly Section[])[]>> = {
  // 151 components: lines of medium length, and many parallel ones.
  A: [
    [8, [4, 6], 6, [3, 6], 6, [2, 4]],
    [6, [3, 6], 8, [4, 6], 6, [2, 2]],
  ],
  // 133: short lines, and some parallel ones.
  B: [
    [4, [2, 2], 2, [3, 4], 4, [2, 2], 2],
    [2, [3, 2], 4, [2, 4], 2, [2, 2], 4, [2, 2]],
    [4, [2, 4], 2, [2, 2], 4, [3, 2], 2, [2, 4], 3],
  ],
  // 61: three lines, and two parallel ones.
  C: [[14, [2, 8], 14], [12]],
};

export const MODEL_NAMES = Object.keys(ROUTES);
const TAKT_SECONDS = 60;

export function flowModel(model: string): {
  twinyard: 1;
  until: string;
  plant: object;
  controllers: object;
} {
  const stream = newStream(createStreams(1, 0), model, 'loads');
  const components: Record<string, object> = { out: { type: 'sink' } };
  const links: string[][] = [];
  const routes: Record<string, string> = {};
  const add = (keys: { type: string } & Record<string, unknown>): string => {
    const name = `${keys.type}-${Object.keys(components).length}`;
    components[name] = keys;
    return name;
  };
  // A machine is from 60% to 85% busy, and down for 3% of the time.
  const machine = (lines: number): string => {
    const mean = Math.round(TAKT_SECONDS * lines * (0.6 + 0.25 * uniform(stream)));
    const failures = {
      uptime: { exponential: { mean: '8h' } },
      repair: { exponential: { mean: '15min' } },
    };
    return add({ type: 'machine', time: { lognormal: { mean, sd: mean / 4 } }, failures });
  };
  const line = (length: number, lines: number): string[] =>
    Array.from({ length }, (_, index) =>
      index % 2 === 0 ? add({ type: 'buffer', capacity: 10 }) : machine(lines),
    );

  for (const sections of ROUTES[model]!) {
    let last = add({ type: 'source', interarrival: { exponential: { mean: TAKT_SECONDS } } });
    for (const section of sections) {
      if (typeof section === 'number') {
        links.push([last, ...line(section, 1)]);
        last = links.at(-1)!.at(-1)!;
        continue;
      }
      const [[lines, length], fork, join] = [
        section,
        add({ type: 'switch' }),
        add({ type: 'merge' }),
      ];
      links.push(
        [last, fork],
        ...Array.from({ length: lines }, () => [fork, ...line(length, lines), join]),
      );
      routes[fork] = 'share';
      last = join;
    }
    links.push([last, 'out']);
  }
  return {
    twinyard: 1,
    until: '2d',
    plant: { kind: 'flow', components, links },
    controllers: { router: { routes } },
  };
}
