/** Runs the bundled studies, prints their figures and draws the plots of the docs. `npm run study -- hub` runs one. */
import { detailStudy } from './studies/detail.ts';
import { hubStudy } from './studies/hub.ts';
import { terminalStudy } from './studies/terminal.ts';

const STUDIES: Readonly<Record<string, () => Promise<void>>> = {
  hub: hubStudy,
  terminal: terminalStudy,
  detail: detailStudy,
};

const wanted = process.argv.slice(2);
for (const name of wanted.length > 0 ? wanted : Object.keys(STUDIES)) await STUDIES[name]!();
