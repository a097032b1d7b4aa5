import { catalogWith } from '../kinds/bundled-kinds.ts';

/** The bundled kinds, as the command line hands them down. */
export const CATALOG = catalogWith(() => import('../index.ts'));
