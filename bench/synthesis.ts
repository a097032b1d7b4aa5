import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { range } from 'd3-array';
import { createStreams, newStream, uniformInteger } from '../plant/kernel/random.ts';
import { measure, target } from './measure.ts';

export function benchSynthesis(): void {
  mkdirSync('out', { recursive: true });
  target(
    '100 variants of the benchmark, median of five',
    range(5)
      .map(() => secondsFor('conveyor'))
      .sort()[2]!,
    1,
    's',
  );
  const seconds = range(5).map((seed) => {
    writeFileSync('out/ten-machines.json', JSON.stringify(tenMachines(seed)));
    return secondsFor('out/ten-machines.json');
  });
  target(
    '100 variants of 10 machines and 40 labels, slowest of five problems',
    Math.max(...seconds),
    10,
    's',
  );
}

function secondsFor(source: string): number {
  rmSync('out/variants', { recursive: true, force: true });
  const { seconds, stdout } = measure(['synthesize', source, '--out=out/variants', '--json']);
  const { variants } = JSON.parse(stdout) as { variants: unknown[] };
  if (variants.length !== 100) throw new Error(`${source} gave ${variants.length} variants.`);
  console.log(`${source}: ${seconds.toFixed(2)} s`);
  return seconds;
}

/** Eight products, each with five labels, and so with four steps on machines drawn at random. Every machine has one. */
function tenMachines(seed: number): object {
  const stream = newStream(createStreams(seed, 0), 'routes', '');
  const machines = range(10).map(() => ({ consumes: [] as string[], produces: [] as string[] }));
  for (const product of range(8)) {
    const route = new Set([product, 8 + (product % 2)]);
    while (route.size < 4) route.add(uniformInteger(stream, 0, 9));
    [...route].forEach((machine, step) => {
      machines[machine]!.consumes.push(`p${product}-${step}`);
      machines[machine]!.produces.push(`p${product}-${step + 1}`);
    });
  }
  const [consumes, produces] = [0, 4].map((step) =>
    range(8).map((product) => `p${product}-${step}`),
  );
  return {
    twinyard: 1,
    synthesis: {
      machines: Object.fromEntries(machines.map((each, index) => [`M${index}`, each])),
      target: { consumes, produces },
    },
  };
}
