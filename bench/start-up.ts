import { CLI, measureProcess, middle, target } from './measure.ts';

const COMMANDS = [
  ['--eval', '0'],
  [CLI, '--help'],
  [CLI, 'run', 'cell'],
];

export function benchStartUp(): void {
  const rounds = Array.from({ length: 21 }, () =>
    COMMANDS.map((args) => measureProcess([process.execPath, ...args]).seconds),
  );
  const [bare, help, cell] = COMMANDS.map((_, at) => middle(rounds.map((round) => round[at]!)));
  console.log(
    `Bare Node ${bare!.toFixed(3)} s, --help ${help!.toFixed(3)} s, run cell ${cell!.toFixed(3)} s`,
  );
  target('--help against bare Node', help! / bare!, 3, 'times');
}
