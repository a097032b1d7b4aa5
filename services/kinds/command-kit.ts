import type { Command } from 'commander';
import type { ExperimentSummary } from '../experiments/summary.ts';
import type { Catalog } from '../scenario/catalog.ts';

/** What the command line lends to a kind that registers commands of its own. */
export interface CommandKit {
  /** Adds a command that takes a scenario, `--set`, `--overlay` and `--json`. */
  scenarioCommand(this: void, name: string, description: string): Command;
  /** Adds the flags that say on which threads or fleet runs are made. */
  withPool(this: void, command: Command): Command;
  loadCatalog(this: void): Promise<Catalog>;
  /**
   * Runs an experiment file with the flags of `withPool`, and prints no results. Returns
   * `undefined` if it is interrupted.
   */
  runExperiment(
    this: void,
    file: string,
    flags: { readonly out: string },
  ): Promise<ExperimentSummary | undefined>;
}
