/** Reads the factory's tables from their source, through the scenario's mapping. */
import { existsSync } from 'node:fs';
import type { BuildContext } from '../../scenario/build-context.ts';
import { fileGrids } from '../../tables/file-grids.ts';
import type { KeyPath } from '../../tables/input-document.ts';
import { inlineTable, toTable, type RawTable } from '../../tables/read-table.ts';
import { sourceOf } from '../../tables/sources/files.ts';
import { openSource } from '../../tables/sources/open-source.ts';
import { findTable, tableKey, type Source } from '../../tables/sources/source.ts';
import { Table } from '../../tables/table.ts';
import { InputError } from '../../text/errors.ts';
import { quote } from '../../text/format.ts';
import { displayPath } from '../../text/input-file.ts';
import { closestTo, suggest } from '../../text/suggest.ts';
import { TABLE_NAMES, TABLES, type TableName } from './columns.ts';
import { openJobShop } from './or-library.ts';
import type { Mapping, PlantKeys } from './schema.ts';

const OTHER_NAMES: Partial<Record<TableName, string>> = { bom: 'bill_of_materials' };

/** All that a factory is made from, and every problem that has been found in it. */
export class FactoryInput {
  readonly keys: PlantKeys;
  readonly context: BuildContext;
  sourceName = '';
  /** The tables that were found and could be read. */
  readonly tables = new Map<TableName, Table>();
  readonly #problems: string[] = [];
  readonly #used = new Set<string>();

  static async read(keys: PlantKeys, context: BuildContext): Promise<FactoryInput> {
    const input = new FactoryInput(keys, context);
    if (keys.source === undefined && !keys.tables.operations) {
      throw new InputError(context.document.problem(['plant', 'source'], 'is missing.'));
    }
    const source =
      keys.source === undefined
        ? sourceOf('the scenario', new Map())
        : await openSource(['plant', 'source'], keys.source, context, (path) =>
            openJobShop(path, keys.instance),
          );
    try {
      await input.#readAll(source);
    } finally {
      await source.close();
    }
    return input;
  }

  private constructor(keys: PlantKeys, context: BuildContext) {
    this.keys = keys;
    this.context = context;
  }

  /** Returns a table, or an empty one if it is absent. */
  table(name: TableName): Table {
    return this.tables.get(name) ?? Table.empty(name);
  }

  /** Records a problem with the scenario's key at this path under `plant`. */
  problem(path: KeyPath, cause: string): void {
    this.#problems.push(this.context.document.problem(['plant', ...path], cause));
  }

  get isSound(): boolean {
    return this.#allProblems().length === 0;
  }

  assertSound(): void {
    if (!this.isSound) throw new InputError(this.#allProblems());
  }

  #allProblems(): string[] {
    return this.#problems.concat(...[...this.tables.values()].map((table) => table.problems));
  }

  async #readAll(source: Source): Promise<void> {
    this.sourceName = source.name;
    const absent: TableName[] = [];
    for (const name of TABLE_NAMES) {
      try {
        const table = await this.#readOne(source, name);
        if (table) this.tables.set(name, table);
        else absent.push(name);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.#problems.push(...error.problems);
      }
    }

    const unused = source.tables.filter((table) => !this.#used.has(table));
    const needed = absent.filter(
      (name) =>
        name === 'operations' ||
        (name === 'orders' &&
          absent.includes('master_plan') &&
          this.keys.tables.orders?.read !== false),
    );
    for (const name of needed) {
      const hint = `Name it under plant.tables.${name}. ${suggest(name, unused)}`;
      this.problem(['source'], `${source.name} has no table ${name}. ${hint}`);
    }
    for (const [name, otherName] of Object.entries(OTHER_NAMES)) {
      const twin = findTable(source, otherName);
      if (twin === undefined || this.#used.has(twin) || name in this.keys.tables) continue;
      this.context.warn(`${source.name}: ${quote(twin)} is not read, as there is a table ${name}.`);
    }
    for (const name of absent.filter((each) => !needed.includes(each) && !this.keys.tables[each])) {
      const near = unused.find((table) => name.length > 3 && closestTo(tableKey(table), [name]));
      if (near === undefined) continue;
      this.context.warn(
        `${source.name}: ${quote(near)} is not read. If it is the table ${name}, name it under plant.tables.${name}.`,
      );
    }
  }

  async #readOne(source: Source, name: TableName): Promise<Table | undefined> {
    const given = this.keys.tables[name] ?? { read: true };
    const { timeUnit, encoding, decimal, dateOrder } = this.keys;
    const mapping = { timeUnit, encoding, decimal, dateOrder, ...given };
    const raw = mapping.read ? await this.#locate(source, name, mapping) : undefined;
    return raw && toTable(raw, mapping, TABLES[name], this.context.warn);
  }

  async #locate(source: Source, name: TableName, mapping: Mapping): Promise<RawTable | undefined> {
    const { document, warn } = this.context;
    const key = ['plant', 'tables', name];
    if (mapping.rows) return inlineTable(key, mapping.rows);
    if (mapping.query !== undefined) {
      return source.query(mapping.query, `the query for ${name}`, mapping);
    }
    if (mapping.file !== undefined) {
      const path = document.resolveFile(key, mapping.file);
      if (existsSync(path) || !findTable(source, mapping.file)) {
        return { name: displayPath(path), grids: await fileGrids(path, mapping, warn) };
      }
    }

    const wanted = mapping.table ?? mapping.file;
    const table =
      findTable(source, wanted ?? name) ?? findTable(source, wanted ?? OTHER_NAMES[name] ?? name);
    if (table !== undefined) {
      this.#used.add(table);
      return source.read(table, mapping);
    }
    if (!this.keys.tables[name]) return undefined;
    const missing = wanted ?? name;
    const cause = `${source.name} has no table ${quote(missing)}. ${suggest(missing, source.tables)}`;
    throw new InputError(document.problem(key, cause));
  }
}
