import { checkViaIsSafe } from '../access/endpoint.ts';
import { endpointIn } from '../live/plant-endpoint.ts';
import { loadScenario } from '../scenario/load-scenario.ts';
import { overridesOf, type ScenarioFlags } from '../scenario/scenario-flags.ts';
import { type Scenario } from '../scenario/scenario.ts';
import { print, printJson, styled } from '../text/console.ts';
import { InputError } from '../text/errors.ts';
import { formatCount } from '../text/format.ts';
import { CATALOG } from './catalog.ts';
import { loadWithFlags } from './flags.ts';

export async function checkCommand(source: string, flags: ScenarioFlags): Promise<void> {
  const scenario = await loadWithFlags(source, flags);
  checkEndpoints(scenario);
  await checkOtherOverlays(source, flags, scenario);
  const { document, kindName, facts, warnings, overlays } = scenario;
  if (flags.json) return printJson({ status: 'valid', kind: kindName, facts, warnings });

  const caveat = warnings.length > 0 ? `, with ${formatCount(warnings.length, 'warning')}` : '';
  print(process.stdout, [
    styled(['bold', 'green'], `${document.name} is valid${caveat}.`),
    ...facts,
    ...(overlays.others.length > 0 ? [`Valid with --overlay: ${overlays.others.join(', ')}`] : []),
  ]);
}

/** Refuses the addresses that a run would refuse, without connecting to any. */
function checkEndpoints(scenario: Scenario): void {
  endpointIn(scenario);
  for (const { via } of scenario.twin.actors) if (via) checkViaIsSafe(via);
}

/**
 * Loads the scenario with each unused overlay on top of those that apply. Throws an `InputError`
 * with all the problems found.
 */
async function checkOtherOverlays(
  source: string,
  flags: ScenarioFlags,
  { overlays }: Scenario,
): Promise<void> {
  let problems: string[] = [];
  for (const name of overlays.others) {
    try {
      const overrides = overridesOf({ ...flags, overlay: [...overlays.applied, name] });
      checkEndpoints(await loadScenario(CATALOG, source, overrides));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const isNamed = (problem: string): boolean => problem.includes(`overlays.${name}.`);
      problems = problems.concat(
        error.problems.map((problem) =>
          isNamed(problem) ? problem : `with the overlay ${name}: ${problem}`,
        ),
      );
    }
  }
  if (problems.length > 0) throw new InputError(problems);
}
