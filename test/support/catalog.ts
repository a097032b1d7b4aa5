/** The loaders of services/, with the bundled kinds handed in as the entry points do it. */
import { CATALOG } from '../../services/cli/catalog.ts';
import * as journals from '../../services/run/recording/read-journal.ts';
import * as replays from '../../services/run/recording/replay.ts';
import * as scenarios from '../../services/scenario/load-scenario.ts';

export const loadScenario = (...given) => scenarios.loadScenario(CATALOG, ...given);
export const readJournal = (location) => journals.readJournal(CATALOG, location);
export const recordedScenario = (...given) => replays.recordedScenario(CATALOG, ...given);
