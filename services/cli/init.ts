import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { attempt, InputError } from '../errors.ts';
import { quote } from '../format.ts';
import { exampleFolder, exampleNames, SCENARIO_FILE } from '../scenario/examples.ts';
import { suggest } from '../scenario/suggest.ts';
import { print } from './terminal.ts';

export function initCommand(example: string, folder: string): void {
  const source = exampleFolder(example);
  if (!source) {
    throw new InputError(
      `There is no example ${quote(example)}. ${suggest(example, exampleNames())}`,
    );
  }
  const files = readdirSync(source, { recursive: true, encoding: 'utf8' })
    .filter((entry) => statSync(join(source, entry)).isFile())
    .sort();
  const taken = files.map((file) => join(folder, file)).filter(existsSync);
  if (taken.length > 0) {
    throw new InputError(`${taken.join(', ')} would be overwritten. Choose another folder.`);
  }

  attempt(`write to ${folder}`, () => {
    for (const file of files) {
      mkdirSync(dirname(join(folder, file)), { recursive: true });
      // Written rather than copied, because an installed package's files may be read-only.
      writeFileSync(join(folder, file), readFileSync(join(source, file)));
    }
  });
  const scenario = join(folder, SCENARIO_FILE);
  print(process.stdout, [
    `Wrote ${files.join(', ')} to ${folder}.`,
    `Next: twinyard run ${/\s/.test(scenario) ? `"${scenario}"` : scenario}`,
  ]);
}
