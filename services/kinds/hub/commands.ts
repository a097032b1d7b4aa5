import type { CommandKit } from '../command-kit.ts';
import type { CalibrateFlags } from './calibration/command.ts';

export function registerHubCommands(kit: CommandKit): void {
  kit
    .scenarioCommand(
      'calibrate',
      'fit a hub robot’s kinematics to measured times; also takes their table',
    )
    .option(
      '--out <dir>',
      'write the kinematics, the cycle times and the report here',
      'calibration',
    )
    .action(async (source: string, flags: CalibrateFlags) => {
      await (await import('./calibration/command.ts')).calibrateCommand(source, flags);
    });
}
