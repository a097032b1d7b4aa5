import { catalogWith } from '../kinds/bundled-kinds.ts';

/** The catalog of bundled kinds, which the commands pass to the layers below. */
export const CATALOG = catalogWith(() => import('../index.ts'));
