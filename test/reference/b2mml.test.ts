/** Against MESA's schemas, and Courbon's example of a V0401 schedule. */
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { memoryPages, validateXML } from 'xmllint-wasm';
import {
  jobList,
  jobOrder,
  material,
  message,
  operationsRequest,
  post,
  standInMes,
  tag,
} from '../support/b2mml.ts';
import {
  at,
  eventually,
  folderOf,
  jobClient,
  make,
  serve,
  shop,
  statusOf,
} from '../support/live.ts';
import { referenceFile } from '../support/reference.ts';

const COURBON = referenceFile('b2mml/examples-v0401/PRO-20121210181416-27942.xml');
const rootOf = (xml) => /<(\w+) xmlns/.exec(xml)[1];

async function errorsIn(messages) {
  const folder = referenceFile('b2mml/xsd-v0701');
  const preload = readdirSync(folder).map((fileName) => ({
    fileName,
    contents: readFileSync(`${folder}/${fileName}`, 'utf8'),
  }));
  const { errors } = await validateXML({
    xml: messages.map((contents, index) => ({
      fileName: `${index}-${rootOf(contents)}.xml`,
      contents,
    })),
    schema: preload.find(({ fileName }) => fileName === 'AllSchemas.xsd'),
    preload,
    maxMemoryPages: 512 * memoryPages.MiB,
  });
  return errors.map(({ rawMessage }) => rawMessage).filter((line) => /^\d+-/.test(line));
}

test('every kind of message that the twin sends is valid', async () => {
  const lists = {
    JobList: (id, article) => [tag('ID', 'L'), jobOrder(id, material(article, 1))],
    WorkSchedule: (id, article) => [
      tag('ID', 'W'),
      tag('WorkRequest', tag('ID', 'R'), jobOrder(id, material(article, 1))),
    ],
    OperationsSchedule: (id, article) => [
      tag('ID', 'O'),
      operationsRequest(id, material(article, 1)),
    ],
  };
  const sent = [];
  for (const [index, reportAs] of [
    'JobResponse',
    'WorkPerformance',
    'OperationsPerformance',
  ].entries()) {
    const scheduleAs = Object.keys(lists)[index];
    const mes = await standInMes((xml) =>
      xml.includes('<Get') ? message('Show', scheduleAs, lists[scheduleAs]('fetched', 'GEAR')) : '',
    );
    const keys = { schedulesFrom: mes.url, scheduleAs, reportsTo: mes.url, reportAs };
    const twin = await serve(folderOf(shop([], { mes: keys })), {
      http: 0,
      grpc: 0,
      speed: 10_000,
    });
    const send = async (body) => sent.push((await post(twin.http, body)).xml);

    await send(message('Get', 'JobResponse', tag('ID', 'none')));
    for (const verb of ['Process', 'Change', 'Sync', 'Cancel']) {
      for (const article of ['PIN', 'BOLT']) {
        await send(
          message(verb, scheduleAs, lists[scheduleAs](article, article), `${verb} ${article}`),
        );
      }
    }
    await send(message('Process', scheduleAs, tag('ID', 'empty')));
    await send('<');
    await send(readFileSync(COURBON));
    await send(
      jobList(
        'Process',
        jobOrder('late', tag('StartTime', at(1e6)), tag('Priority', 3), material('PIN', 1)),
      ),
    );
    const odd = {
      description: '\u0001 <&> ]]>',
      workMaster: 'w',
      endMillis: Date.parse(at(9)),
      parameters: [{ id: 'p', value: '\u0000' }],
    };
    const calls = jobClient(twin);
    await calls.call('Store', {
      ...odd,
      id: 'odd',
      materials: [
        { definition: 'PIN', quantity: 1, use: 'produced', lot: 'l', unit: 'pc' },
        { use: 'Tool' },
      ],
    });
    await calls.reaches('fetched', 'Ended');
    for (const last of ['Pause', 'Stop', 'Abort']) {
      await calls.call('StoreAndStart', make(last, 'GEAR', 10_000));
      await calls.call(last, last);
    }
    for (const noun of [
      'JobList',
      'JobResponse',
      'JobResponseList',
      'WorkPerformance',
      'OperationsPerformance',
    ]) {
      await send(message('Get', noun, tag('ID', '*')));
    }
    await send(message('Get', 'JobResponse', tag('ID', 'none*')));
    await eventually(async () => expect((await statusOf(twin)).waitingReports).toBe(0));
    sent.push(...mes.received.map(({ xml }) => xml));
  }

  const nouns = (verb, ...names) => names.map((name) => verb + name);
  expect(new Set(sent.map(rootOf))).toEqual(
    new Set([
      'ConfirmBOD',
      ...['Acknowledge', 'Respond', 'Get'].flatMap((verb) => nouns(verb, ...Object.keys(lists))),
      ...nouns('Process', 'JobResponse', 'WorkPerformance', 'OperationsPerformance'),
      ...nouns(
        'Show',
        'JobList',
        'JobResponse',
        'JobResponseList',
        'WorkPerformance',
        'OperationsPerformance',
      ),
    ]),
  );
  expect(await errorsIn(sent)).toEqual([]);
  const spoilt = sent
    .find((xml) => xml.includes('<JobState>'))
    .replace(/<JobState>\w+/, '<JobState>Done');
  expect(await errorsIn([spoilt])).not.toEqual([]);
});

test('the Courbon schedule is one order for 1 of SO1215, with what it consumes', async () => {
  const scenario = shop();
  scenario.plant.tables.operations[2].article_number = 'SO1215';
  const twin = await serve(folderOf(scenario), { http: 0, grpc: 0, speed: 1000 });
  expect((await post(twin.http, readFileSync(COURBON))).verdicts).toEqual(['258456 Accepted']);
  const { order, actuals } = await jobClient(twin).reaches('258456', 'Ended');
  expect(
    order.materials.map(({ use, quantity, unit, definition, lot }) =>
      `${use} ${quantity} ${unit} ${definition} ${lot}`.trim(),
    ),
  ).toEqual([
    'Produced 1 KG SO1215',
    'Consumed 5 KG CRBN0001',
    'Consumed 50 KG CRBN0002',
    'Consumed 811 KG CRBN0001',
    'Consumed 100 KG CRBN0003',
    '199.91 KG CRBN0001 CRBN0001_LOT01',
    '2152.3 KG CRBN0002 CRBN0002_LOT01',
  ]);
  expect(order.parameters).toEqual([{ id: 'Center', value: '3' }]);
  expect(actuals).toMatchObject([{ definition: 'SO1215', quantity: 1 }]);
});
