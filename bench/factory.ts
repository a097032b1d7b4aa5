import { join } from 'node:path';
import { solvers } from '../controllers/factory/dispatcher/solvers.ts';
import { writeExportedYear, writeLongQueue, writePlannedYear } from './factory-data.ts';
import { inScratch, measureRun, report, target, type Measurement } from './measure.ts';

const MIN_OPERATIONS = 1_000_000;

export function benchFactory(): Promise<void> {
  return inScratch((folder) => {
    const planned = writePlannedYear(join(folder, 'planned'));
    year('from a master plan', measureRun(planned));
    year('from a master plan, with --out', measureRun(planned, '--out', join(folder, 'out')));
    year('from a row for each operation', measureRun(writeExportedYear(join(folder, 'exported'))));
    queues(folder);
  });
}

function year(name: string, measurement: Measurement): void {
  const { operations = 0 } = measurement.result.kpis;
  if (operations < MIN_OPERATIONS) throw new Error(`The year has only ${operations} operations.`);
  report(`Year ${name}`, measurement);
  target('time for the year', measurement.seconds, 20, 's');
  target('memory for the year', measurement.megabytes, 1000, 'MB');
}

/** Four times the queue would cost sixteen times as much if the cost were quadratic. */
function queues(folder: string): void {
  const [empty, short, long] = [1, 50_000, 200_000].map((length) =>
    writeLongQueue(join(folder, `queue-${length}`), length),
  );
  const startSeconds = measureRun(empty!).seconds;
  for (const solver of Object.keys(solvers)) {
    const flags = [
      '--set',
      `controllers.dispatcher.solver=${solver}`,
      '--set',
      'plant.keepSetup=true',
    ];
    const [once, fourTimes] = [measureRun(short!, ...flags), measureRun(long!, ...flags)];
    report(`Queue of 50,000 under ${solver}`, once);
    const ratio = (fourTimes.seconds - startSeconds) / (once.seconds - startSeconds);
    target('cost of a queue four times as long', ratio, 8, 'times');
  }
}
