import type { CommandKit } from '../command-kit.ts';
import type { SimplifyFlags } from './simplify/command.ts';
import type { SynthesizeFlags } from './synthesis/command.ts';

export function registerFlowCommands(kit: CommandKit): void {
  kit
    .scenarioCommand('simplify', 'work out the coarser levels of a flow network')
    .option('--out <file>', 'write them here', 'levels.yaml')
    .action(async (scenario: string, flags: SimplifyFlags) => {
      await (await import('./simplify/command.ts')).simplifyCommand(kit, scenario, flags);
    });

  const synthesize = kit
    .scenarioCommand('synthesize', 'find the ways to connect machines for a job, and rank them')
    .option('--limit <n>', 'the most variants, the smallest first', '100')
    .option('--out <dir>', 'write their scenarios and the report here', 'variants')
    .option('--rank', 'run them as an experiment, and find the Pareto front')
    .option('--replications <n>', 'with --rank: runs of each (default: 5)')
    .action(async (scenario: string, flags: SynthesizeFlags) => {
      await (await import('./synthesis/command.ts')).synthesizeCommand(kit, scenario, flags);
    });
  kit.withPool(synthesize);
}
