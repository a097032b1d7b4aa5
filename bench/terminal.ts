import { measure, measureRun, report, target } from './measure.ts';

export function benchTerminal(): void {
  const large = ['plant.dockBlocks=40', 'plant.forklifts=60'].flatMap((value) => ['--set', value]);
  for (const [shipments, span] of [
    [20_000, '3d'],
    [200_000, '30d'],
  ]) {
    const demand = `plant.demand={ shipments: ${shipments}, span: ${span} }`;
    report(`${shipments} shipments, 120 docks`, measureRun('terminal', ...large, '--set', demand));
  }
  const study = [
    'experiment',
    'examples/terminal/shapes.yaml',
    '--workers=2',
    '--fresh',
    '--out=out/shapes',
  ];
  target('the 500 runs of the shape study, on two threads', measure(study).seconds, 120, 's');
}
