/**
 * Holds the types of the built package against the reports in api/, so that a break is seen.
 * With `--update` it writes them anew.
 */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  CompilerState,
  Extractor,
  ExtractorConfig,
  ExtractorLogLevel,
} from '@microsoft/api-extractor';
import { PACKAGE_ROOT, readManifest } from '../services/system/package-root.ts';

const entries = Object.entries(readManifest().exports).map(([subpath, file]) => ({
  name: `twinyard${subpath.slice(1).replace('/', '-')}`,
  types: join(PACKAGE_ROOT, file.replace(/js$/, 'd.ts')),
}));
const scratch = mkdtempSync(join(tmpdir(), 'twinyard-api-'));
const silent = { default: { logLevel: ExtractorLogLevel.None } };

const configs = entries.map(({ name, types }) =>
  ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(PACKAGE_ROOT, 'package.json'),
    configObject: {
      projectFolder: PACKAGE_ROOT,
      mainEntryPointFilePath: types,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: {
            target: 'es2023',
            module: 'nodenext',
            types: ['node'],
            strict: true,
            skipLibCheck: true,
          },
          files: [types],
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: join(PACKAGE_ROOT, 'api'),
        reportTempFolder: scratch,
        // What an export refers to is promised as much as the export itself.
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
    },
  }),
);

const compilerState = CompilerState.create(configs[0]!, {
  additionalEntryPoints: entries.map(({ types }) => types),
});
const localBuild = process.argv.includes('--update');
const changed = configs.filter(
  (config) =>
    Extractor.invoke(config, {
      compilerState,
      localBuild,
      printApiReportDiff: !localBuild,
      messageCallback(message) {
        const id: string = message.messageId;
        message.handled = !/report-diff/.test(id) && message.logLevel !== ExtractorLogLevel.Error;
      },
    }).apiReportChanged,
);
rmSync(scratch, { recursive: true });

if (changed.length > 0 && !localBuild) {
  console.error('The API has changed. If no program can break by that: npm run api -- --update');
  process.exitCode = 1;
}
