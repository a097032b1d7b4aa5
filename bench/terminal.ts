import { measure, target } from './measure.ts';

export function benchTerminal(): void {
  const study = [
    'experiment',
    'examples/terminal/shapes.yaml',
    '--workers=2',
    '--fresh',
    '--out=out/shapes',
  ];
  target('the 500 runs of the shape study, on two threads', measure(study).seconds, 120, 's');
}
