/** The tables of the `factory` example, with the types that a database or a spreadsheet gives them. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import sqlite from 'node-sqlite3-wasm';
import writeWorkbook from 'write-excel-file/node';
import { folderWith, readCsv } from './files.ts';

const FOLDER = 'examples/factory/erp';
const SQL_TYPES = { number: 'DECIMAL(12, 3)', date: 'DATE', time: 'TIME', text: 'VARCHAR(80)' };

const TABLES = readdirSync(FOLDER).map((file) => {
  const records = readCsv(FOLDER, file);
  const columns = Object.keys(records[0]).map((name) => ({
    name,
    type: typeOf(records.map((record) => record[name]).filter((value) => value !== null)),
  }));
  return { name: file.replace('.csv', ''), columns, rows: records.map(Object.values) };
});

function typeOf(values) {
  if (values.every((value) => typeof value === 'number')) return 'number';
  if (values.every((value) => /^\d{4}-\d\d-\d\d$/.test(value))) return 'date';
  return values.every((value) => /^\d\d:\d\d$/.test(value)) ? 'time' : 'text';
}

export const EXAMPLE_SQL = TABLES.flatMap(({ name, columns, rows }) => {
  const literal = (value) => (typeof value === 'string' ? `'${value}'` : String(value));
  return [
    `CREATE TABLE ${name} (${columns.map((column) => `${column.name} ${SQL_TYPES[column.type]}`)})`,
    `INSERT INTO ${name} VALUES ${rows.map((row) => `(${row.map(literal)})`)}`,
  ];
});

export async function exampleWorkbook() {
  const cellOf = (value, type) => {
    if (value === null) return null;
    if (type === 'date') return { value: new Date(value), format: 'dd/mm/yyyy' };
    if (type !== 'time') return value;
    return { value: Date.parse(`1970-01-01T${value}Z`) / 86_400_000, format: 'hh:mm' };
  };
  const sheets = TABLES.map(({ name, columns, rows }) => ({
    sheet: name,
    data: [
      columns.map((column) => column.name),
      ...rows.map((row) => row.map((value, index) => cellOf(value, columns[index].type))),
    ],
  }));
  const path = join(folderWith(), 'erp.xlsx');
  await writeWorkbook(sheets).toFile(path);
  return path;
}

export function sqliteFile(statements) {
  const path = join(folderWith(), 'erp.db');
  const database = new sqlite.Database(path);
  database.exec(statements.join(';'));
  database.close();
  return path;
}
