import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import writeWorkbook from 'write-excel-file/node';
import { loadScenario } from '../../support/catalog.ts';
import { fileWith } from '../../support/files.ts';
import { hubScenario, TOTE_HEADER } from '../../support/hub.ts';

/** Id, destination, and arrival and departure in seconds. */
async function read(content, options = {}, keys = {}) {
  const totes = { file: fileWith('totes.csv', content), ...options };
  const { twin, warnings } = await loadScenario(hubScenario({ totes }, keys), []);
  const rows = twin.config.inbound
    .flatMap((rack) => rack.totes)
    .map((t) => [t.id, t.destination, t.arrivalMicros / 1e6, t.departureMicros / 1e6]);
  return { rows, warnings: warnings.join('\n') };
}

const table = (...rows) => [TOTE_HEADER, ...rows].join('\n');
const times = async (arrival, departure, options?, keys?) =>
  (await read(table(`a,O,D,"${arrival}","${departure}"`), options, keys)).rows[0].slice(2);

describe('a table gives the same rows', () => {
  const clean = table('007,O,Köln,1800.5,36000', 'b,O,Zürich,3600,45000');
  const expected = [
    ['007', 'Köln', 1800.5, 36000],
    ['b', 'Zürich', 3600, 45000],
  ];
  test.each([
    ['in UTF-8', clean],
    ['with a byte-order mark and CRLF', `\ufeff${clean.replaceAll('\n', '\r\n')}`],
    ['in UTF-16 with tabs', iconv.encode(clean.replaceAll(',', '\t'), 'utf-16')],
    ['in UTF-16 without a mark', iconv.encode(clean, 'utf-16be')],
    ['in Windows-1252', iconv.encode(clean, 'windows-1252')],
    ['with combining accents', clean.normalize('NFD')],
    ['with semicolons and decimal commas', clean.replaceAll(',', ';').replace('1800.5', '1.800,5')],
    ['under a title, with blank rows', `Totes, March\n\n${clean.replaceAll('\n', '\n,,,,\n')}\n\n`],
    ['with other spelling of headers', clean.replace('tote_id', ' Tote ID').replace('arr', 'ARR')],
    ['with its header repeated', clean.replace('\nb', `\n${TOTE_HEADER}\nb`)],
    ['with spaces and quotes', clean.replace('007,O,Köln', '="007", O , "Köln"')],
  ])('%s', async (_, content) => {
    expect((await read(content)).rows).toEqual(expected);
  });

  test('from the sheet of a workbook that has its columns', async () => {
    const date = (time) => ({ value: new Date(`2026-03-02T${time}Z`), format: 'yyyy-mm-dd hh:mm' });
    const data = [
      TOTE_HEADER.split(','),
      ['007', 'O', 'Köln', date('00:30:00.5'), date('10:00')],
      ['b', 'O', 'Zürich', date('01:00'), date('12:30')],
    ];
    const sheets = [
      { sheet: 'Notes', data: [['Exported on Monday']] },
      { sheet: 'Totes', data },
    ];
    const workbook = await writeWorkbook(sheets).toBuffer();
    expect((await read(workbook)).rows).toEqual(expected);
    await expect(read(workbook, { sheet: 'Tote' })).rejects.toThrow('Did you mean "Totes"?');
  });
});

describe('an instant', () => {
  test.each([
    ['90 min', '1h 45min', 5400, 6300],
    ['8:30', '2:15:30 PM', 30_600, 51_330],
    ['23:00', '02:00', 82_800, 93_600],
    ['10:00', '09:00', 36_000, 32_400],
    ['18:00', '06:00', 64_800, 108_000],
    ['20260302', '20260304', 0, 172_800],
    ['2026-03-02 01:00', '2026-03-03T01:00:30', 3600, 90_030],
    ['2.3.2026 01:00', '3 Mar 2026 01:00', 3600, 90_000],
    ['12/03/2026 01:00', '13/03/2026 01:00', 3600, 90_000],
    ['03/12/2026 01:00', '03/13/2026 01:00', 3600, 90_000],
    ['2026-03-02T01:00+01:00', '2026-03-02T03:00Z', 3600, 14_400],
  ])('may be written %s or %s', async (arrival, departure, ...seconds) => {
    expect(await times(arrival, departure)).toEqual(seconds);
  });

  test('that is a clock time takes the day of the date beside it', async () => {
    const { rows } = await read(table('a,O,D,2026-03-02 1:00,2:00', 'b,O,D,2026-03-03 1:00,2:00'));
    expect(rows.map((row) => row[3])).toEqual([7200, 93_600]);
  });

  test('is never guessed to have its day or month first', async () => {
    const dates = ['02/03/2026', '03/03/2026'];
    await expect(times(...dates)).rejects.toThrow(/row 2, column arrival: .*dateOrder/);
    expect(await times(...dates, { dateOrder: 'day-first' })).toEqual([0, 86_400]);
    expect(await times(...dates, { dateOrder: 'month-first' })).toEqual([0, 28 * 86_400]);
  });

  test('counts from `start`, and knows that clocks go forward', async () => {
    const keys = { start: '2026-03-29 01:00', timeZone: 'Europe/Berlin' };
    expect(await times('2026-03-29 01:30', '2026-03-29 04:00', {}, keys)).toEqual([1800, 7200]);
  });
});

describe('a message names file, row, column and cause', () => {
  test.each([
    [table('a,O,D,soon,9'), 'row 2, column arrival: "soon" is not a number'],
    [table('a,O,,0,9'), 'row 2, column destination: is empty'],
    [table('a,O,D,0,9', '', 'a,O,D,0,9'), 'row 4, column tote_id: "a" is in row 2 too'],
    [table('a,O,D,-5,9'), 'row 2, column arrival: is before the start'],
    [table('a,O,D,2026-02-30,2026-03-01'), 'row 2, column arrival: "2026-02-30" is no real date'],
    [table('a,O,D,0,1770000000'), 'row 2, column departure: "1770000000" is more than 10 years'],
    [table('a,O,D,0,9,5'), 'row 2: has more values than the 5 columns'],
    [table('a,O,"D,0,9'), 'row 2: a quote is never closed'],
    [table('a,O,D,0,1.234').replaceAll(',', ';'), 'row 2, column departure: "1.234" could have'],
    ['tote_id,origin,arrival,departure\n', 'row 1: the header has no column destination'],
    [Buffer.concat([Buffer.from(table('ä,Ö,D,0,9', 'b')), Buffer.of(0xe9, 44)]), 'line 3: a byte'],
  ])('%#: $1', async (content, message) => {
    await expect(read(content)).rejects.toThrow(`totes.csv, ${message}`);
  });

  test('for every bad row at once', async () => {
    const { problems } = await read(table('a,O,D,x,9', 'b,O,D,0,9', 'c,,D,0,9')).catch((e) => e);
    expect(problems).toEqual([expect.stringContaining('row 2'), expect.stringContaining('row 4')]);
  });
});

test.each([
  ['"Köln"', iconv.encode(table('a,O,Köln,0,9'), 'windows-1252')],
  ['"East" and "EAST." count as two', table('a,O,East,0,9', 'b,O,EAST.,0,9')],
  ["spreadsheet's day numbers", table('a,O,D,46094.26,46094.43')],
  ['"0830" looks like a time of day', table('a,O,D,0830,1400')],
  ['counts as missed', table('a,O,D,10:00,09:00')],
  ['row 3: has too few values', `${TOTE_HEADER},rack_id\na,O,D,0,9000,R\nb,O,D,0,90`],
  ['not read: "rack"', `${TOTE_HEADER},rack\na,O,D,0,9,R`],
])('a doubtful table gets a warning with %s', async (text, content) => {
  expect((await read(content)).warnings).toContain(text);
});
