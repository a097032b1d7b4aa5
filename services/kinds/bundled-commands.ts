/**
 * The commands that the bundled kinds add to the command line. Their code loads only when they run.
 */
import type { CommandKit } from './command-kit.ts';
import { registerFlowCommands } from './flow/commands.ts';
import { registerHubCommands } from './hub/commands.ts';

export function registerKindCommands(kit: CommandKit): void {
  registerHubCommands(kit);
  registerFlowCommands(kit);
}
