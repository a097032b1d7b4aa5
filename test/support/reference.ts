import { join } from 'node:path';

/** A file of the reference data, which is written by others and so kept outside the project. */
export function referenceFile(...path) {
  const folder = process.env.TWINYARD_REFERENCE_DATA;
  if (!folder) throw new Error('Set TWINYARD_REFERENCE_DATA to the folder of reference data.');
  return join(folder, ...path);
}
