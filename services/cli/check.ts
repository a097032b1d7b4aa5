import { formatCount } from '../format.ts';
import { loadWithFlags, type ScenarioFlags } from './flags.ts';
import { print, printJson, styled } from './terminal.ts';

export async function checkCommand(source: string, flags: ScenarioFlags): Promise<void> {
  const { document, kindName, facts, warnings } = await loadWithFlags(source, flags);
  if (flags.json) return printJson({ status: 'valid', kind: kindName, facts, warnings });

  const caveat = warnings.length > 0 ? `, with ${formatCount(warnings.length, 'warning')}` : '';
  print(process.stdout, [
    styled(['bold', 'green'], `${document.name} is valid${caveat}.`),
    ...facts,
  ]);
}
