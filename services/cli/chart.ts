import { mermaidOf } from '../report/mermaid.ts';
import { type ScenarioFlags } from '../scenario/scenario-flags.ts';
import { print, printJson } from '../text/console.ts';
import { InputError } from '../text/errors.ts';
import { quote } from '../text/format.ts';
import { suggest } from '../text/suggest.ts';
import { loadWithFlags } from './flags.ts';

export async function chartCommand(
  source: string,
  flags: ScenarioFlags & { readonly role?: string },
): Promise<void> {
  const { actors } = (await loadWithFlags(source, flags)).twin;
  const controllers = new Map(actors.map(({ role, controller }) => [role, controller]));
  const { role: wanted } = flags;
  if (wanted !== undefined && !controllers.has(wanted)) {
    throw new InputError(
      `--role: there is no role ${quote(wanted)}. ${suggest(wanted, [...controllers.keys()])}`,
    );
  }
  const diagrams = [...controllers]
    .filter(([role]) => (wanted ?? role) === role)
    .map(([role, { chart }]) => [role, mermaidOf(chart)] as const);

  if (flags.json) return printJson(Object.fromEntries(diagrams));
  if (diagrams.length === 1) return print(process.stdout, [diagrams[0]![1]]);
  // A Mermaid file holds one diagram, so several are given as Markdown.
  print(
    process.stdout,
    diagrams.map(([role, diagram]) => `## ${role}\n\n\`\`\`mermaid\n${diagram}\n\`\`\`\n`),
  );
}
