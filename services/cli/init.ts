import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { exampleFolder, exampleNames } from '../scenario/examples.ts';
import { attempt } from '../system/environment-error.ts';
import { print } from '../text/console.ts';
import { InputError } from '../text/errors.ts';
import { quote, shellWord } from '../text/format.ts';
import { suggest } from '../text/suggest.ts';
import { projectFiles, testTools } from './project-files.ts';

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

  // Written rather than copied, because an installed package's files may be read-only.
  const contents = new Map<string, Buffer | string>(
    files.map((file) => [file, readFileSync(join(source, file))]),
  );
  // An existing project keeps its own package.json, tsconfig.json and .gitignore.
  for (const [file, text] of Object.entries(projectFiles())) {
    if (!existsSync(join(folder, file))) contents.set(file, text);
  }
  attempt(`write to ${folder}`, () => {
    for (const [file, content] of contents) {
      mkdirSync(dirname(join(folder, file)), { recursive: true });
      writeFileSync(join(folder, file), content);
    }
  });
  const isHere = resolve(folder) === process.cwd();
  const commands = [
    ...(isHere ? [] : [`cd ${shellWord(folder)}`]),
    ...testCommands(contents.has('package.json')),
  ];
  print(process.stdout, [
    `Wrote ${[...contents.keys()].join(', ')} to ${isHere ? 'this folder' : folder}.`,
    `Run it:  twinyard run ${shellWord(folder)}`,
    `Test it: ${commands.join(' && ')}`,
  ]);
}

function testCommands(hasOurManifest: boolean): string[] {
  if (hasOurManifest) return ['npm install', 'npm test'];
  const tools = Object.entries(testTools()).map(([name, version]) => `"${name}@${version}"`);
  return [
    'npm pkg set type=module',
    `npm install -D ${tools.join(' ')}`,
    'npx tsc',
    'npx vitest run',
  ];
}
