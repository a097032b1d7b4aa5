/** Job shops in the format of the OR-Library, turned into the factory's tables. */
import { MAX_TABLE_BYTES } from '../../tables/file-grids.ts';
import { recordsGrid } from '../../tables/grid.ts';
import { sourceOf } from '../../tables/sources/files.ts';
import type { Source } from '../../tables/sources/source.ts';
import { InputError } from '../../text/errors.ts';
import { formatCount, quote } from '../../text/format.ts';
import { decodeText, displayPath, readInputFile } from '../../text/input-file.ts';
import { suggest } from '../../text/suggest.ts';

interface Line {
  readonly number: number;
  readonly values: readonly number[];
}

/** One job shop of a file. Its first line gives the numbers of jobs and machines. */
interface Instance {
  readonly name: string;
  readonly lines: Line[];
}

/**
 * Opens a job shop file as a source of tables. Jobs and machines keep their numbers, and each job
 * is an order for one item.
 */
export async function openJobShop(path: string, wanted: string | undefined): Promise<Source> {
  const file = displayPath(path);
  const { text } = await decodeText(readInputFile(path, MAX_TABLE_BYTES), file);
  const jobs = checkJobs(choose(instancesIn(text, file), wanted, file), file);

  const orders = jobs.map((_, job) => [job, job, 1]);
  const operations = jobs.flatMap(({ values }, job) =>
    values.flatMap((machine, index) =>
      index % 2 === 0 ? [[job, index / 2 + 1, machine, values[index + 1]]] : [],
    ),
  );
  const machines = [...new Set(operations.map(([, , machine]) => machine))];
  const resources = machines.map((machine) => [machine, `Machine ${machine}`]);
  return sourceOf(
    file,
    new Map([
      ['orders', recordsGrid(file, ['order_number', 'article_number', 'number_of_items'], orders)],
      [
        'operations',
        recordsGrid(
          file,
          ['article_number', 'operation_number', 'resource_number', 'cycle_time'],
          operations,
        ),
      ],
      ['resources', recordsGrid(file, ['resource_number', 'resource_name'], resources)],
    ]),
  );
}

/**
 * Splits a file into instances. Prose is skipped between them, but is an error among their jobs.
 */
function instancesIn(text: string, file: string): Instance[] {
  const instances: Instance[] = [];
  let name = '';
  let jobsLeft = 0;
  text.split('\n').forEach((written, index) => {
    const heading = /^[#\s]*instance\s+(\S+)\s*$/i.exec(written)?.[1];
    if (heading !== undefined) [name, jobsLeft] = [heading, 0];
    const words = written.replace(/#.*/, '').trim().split(/\s+/);
    if (words[0] === '') return;

    const strange = words.find((word) => !/^\d+(\.\d+)?$/.test(word));
    if (strange !== undefined) {
      if (jobsLeft <= 0) return;
      throw new InputError(
        `${file}, line ${index + 1}: ${quote(strange)} is no machine or duration.`,
      );
    }
    const line = { number: index + 1, values: words.map(Number) };
    if (instances.at(-1)?.name === name) {
      instances.at(-1)!.lines.push(line);
      jobsLeft--;
    } else if (words.length === 2) {
      instances.push({ name, lines: [line] });
      jobsLeft = line.values[0]!;
    }
  });
  return instances;
}

function choose(
  instances: readonly Instance[],
  wanted: string | undefined,
  file: string,
): Instance {
  if (instances.length === 0) {
    throw new InputError(
      `${file} is no workbook, SQLite database or job shop. For CSV files, name their folder.`,
    );
  }
  const names = instances.map(({ name }) => name);
  if (wanted === undefined && instances.length === 1) return instances[0]!;
  const chosen = instances.find(({ name }) => name === wanted);
  if (chosen) return chosen;
  const cause =
    wanted === undefined
      ? `holds ${instances.length} instances, so set plant.instance`
      : `has no instance ${quote(wanted)}`;
  throw new InputError(`${file} ${cause}. ${suggest(wanted ?? '', names.filter(Boolean))}`);
}

function checkJobs({ lines: [head, ...jobs] }: Instance, file: string): Line[] {
  const [jobCount, machineCount] = head!.values as [number, number];
  const problems: string[] = [];
  const problem = ({ number }: Line, cause: string): void => {
    problems.push(`${file}, line ${number}: ${cause}`);
  };

  if (jobs.length !== jobCount) {
    problem(head!, `promises ${formatCount(jobCount, 'job')}, but the file has ${jobs.length}.`);
  }
  for (const job of jobs) {
    const machines = job.values.filter((_, index) => index % 2 === 0);
    const unknown = machines.find(
      (machine) => !Number.isInteger(machine) || machine >= machineCount,
    );
    if (job.values.length % 2 === 1) problem(job, 'is not all pairs of machine and duration.');
    else if (unknown !== undefined) {
      problem(job, `machine ${unknown} is not one of 0 to ${machineCount - 1}.`);
    }
  }
  if (problems.length > 0) throw new InputError(problems);
  return jobs;
}
