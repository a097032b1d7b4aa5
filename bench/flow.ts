import { mkdirSync, writeFileSync } from 'node:fs';
import { flowModel, MODEL_NAMES } from './flow-models.ts';
import { measure, measureRun, median, report, targetAtLeast } from './measure.ts';

export function benchFlow(): void {
  mkdirSync('out', { recursive: true });
  for (const name of MODEL_NAMES) {
    const [file, levels] = [`out/model-${name}.json`, `out/model-${name}-levels.yaml`];
    writeFileSync(file, JSON.stringify(flowModel(name)));
    console.log(
      `simplify ${name}: ${measure(['simplify', file, '--out', levels]).seconds.toFixed(1)} s`,
    );
    const [original, slight, coarsest] = [0, 1, 'coarsest'].map((level) => {
      const run = median(
        [1, 2, 3].map(() =>
          measureRun(
            file,
            '--until=100d',
            `--set=plant.levels=${levels}`,
            `--set=plant.detail=[{level: ${level}}]`,
          ),
        ),
      );
      report(`${name}, 100 days at level ${level}, median of three`, run);
      return run.seconds;
    });
    console.log(`Level 1 is ${(original! / slight!).toFixed(2)} times as fast`);
    targetAtLeast(`${name}: the coarsest level against the original`, original! / coarsest!, 5);
  }
}
