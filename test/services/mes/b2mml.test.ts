import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:https';
import { expect, test } from 'vitest';
import {
  jobList,
  jobOrder,
  material,
  message,
  operationsRequest,
  post,
  standInMes,
  tag,
  valuesIn,
} from '../../support/b2mml.ts';
import { certificate } from '../../support/certificates.ts';
import { twinyard } from '../../support/cli.ts';
import { fileWith } from '../../support/files.ts';
import { at, eventually, folderOf, serve, shop, statusOf } from '../../support/live.ts';

const LATER = tag('StartTime', at(1e6));
const get = (noun, ...content) => message('Get', noun, content);
const stateOf = async ({ http }, id) =>
  (await post(http, get('JobResponse', tag('ID', id)))).values('JobState')[0];
const reaches = (twin, id, state) =>
  eventually(async () => expect(await stateOf(twin, id)).toBe(state));

test('orders come in each form, and their results go out in each', async () => {
  const twin = await serve(folderOf(shop()), { http: 0, speed: 5000 });
  const work = [
    tag('ID', 'week 10'),
    tag('WorkRequest', tag('ID', 'R1'), jobOrder('W1', material('PIN', 2))),
  ];
  const old = message(
    'Sync',
    'ProductionSchedule',
    tag('ProductionRequest', tag('ID', 'P1'), tag('SegmentRequirement', material('PIN', '1.000'))),
  );
  const answers = [
    await post(
      twin.http,
      jobList('Process', [
        jobOrder('a&amp;&lt;b', material('GEAR', 5)),
        jobOrder('J2', material('GAER', 1)),
      ]),
    ),
    await post(twin.http, message('Process', 'WorkSchedule', work)),
    await post(
      twin.http,
      message('Sync', 'OperationsSchedule', [
        tag('ID', 'S1'),
        operationsRequest('O1', material('PIN', 1)),
      ]),
    ),
    await post(
      twin.http,
      Buffer.from(
        `\ufeff${old.replace(/http:[^"]*/, 'http://www.wbf.org/xml/B2MML-V0401')}`,
        'utf16le',
      ),
    ),
  ];
  expect(answers.map(({ status, root, verdicts }) => [status, root, ...verdicts])).toEqual([
    [200, 'AcknowledgeJobList', 'a&amp;&lt;b Accepted', 'J2 Rejected'],
    [200, 'AcknowledgeWorkSchedule', 'W1 Accepted'],
    [200, 'ConfirmBOD', 'O1 Accepted'],
    [200, 'ConfirmBOD', 'P1 Accepted'],
  ]);
  expect(answers[0].values('Description')).toEqual([
    'The factory has no routing for "GAER". Did you mean "GEAR"?',
  ]);

  await eventually(async () => expect((await statusOf(twin)).jobs.Ended).toBe(4));
  const response = await post(
    twin.http,
    get('JobResponse', tag('ID', 'q'), tag('JobOrderID', 'W1')),
  );
  expect(Date.parse(response.values('EndTime')) - Date.parse(response.values('StartTime'))).toBe(
    6 * 60_000,
  );
  expect(['JobState', 'EquipmentID', 'QuantityString'].flatMap(response.values)).toEqual([
    'Completed',
    'MILL',
    '2',
  ]);
  const performance = await post(
    twin.http,
    get('WorkPerformance', tag('ID', 'q'), tag('WorkScheduleID', 'week 10')),
  );
  expect(['WorkRequestID', 'JobOrderID'].flatMap(performance.values)).toEqual(['R1', 'W1']);
  expect(
    (await post(twin.http, get('OperationsPerformance', tag('ID', '*1')))).values(
      'OperationsRequestID',
    ),
  ).toEqual(['W1', 'O1', 'P1']);
  expect(await post(twin.http, get('JobResponse', tag('ID', 'J2')))).toMatchObject({
    status: 404,
    root: 'ConfirmBOD',
  });

  expect(await twin.stop()).toMatchObject({ status: 0 });
  expect(twinyard(['replay', twin.journal]).stdout).toMatch(/All \d\d+ records are the same/);
  expect(twinyard(['replay', twin.journal, '--set=plant.variation=1']).status).toBe(1);
});

test('commands move a job, and a message that comes twice has one effect', async () => {
  const twin = await serve(folderOf(shop()), { http: 0 });
  const send = async (verb, content, id?) => {
    const answer = await post(twin.http, jobList(verb, jobOrder('J', ...content), id));
    return `${answer.status} ${answer.verdicts} ${await stateOf(twin, 'J')}`;
  };
  const command = (name, id?) => send('Process', [tag('Command', name)], id);

  expect(
    await send('Process', [LATER, tag('DispatchStatus', 'Waiting'), material('PIN', 9)], 'm1'),
  ).toBe('200 J Accepted Waiting');
  expect(await command('Start')).toBe('200 J Accepted Ready');
  expect(await command('Hold')).toBe('200 J Accepted Waiting');
  expect(await send('Process', [material('PIN', 8)])).toBe('200 J Rejected Waiting');
  expect(await send('Change', [tag('Priority', 5)])).toBe('200 J Accepted Waiting');
  const listed = await post(twin.http, get('JobList'));
  expect(['Priority', 'StartTime', 'QuantityString'].flatMap(listed.values)).toEqual([
    '5',
    at(1e6),
    '9',
  ]);
  expect(await send('Sync', [material('PIN', 8)])).toBe('200 J Accepted Waiting');
  expect(await command('Start')).toBe('200 J Accepted Running');
  expect(await command('Pause', 'm2')).toBe('200 J Accepted Held');
  expect(await command('Resume')).toBe('200 J Accepted Running');
  expect(await command('Pause', 'm2')).toBe('200 J Accepted Running');
  expect(await command('Abort', 'm2')).toBe('400 m2 Rejected Running');
  expect(await send('Cancel', [])).toBe('422 J Rejected Running');
  expect(await command('Stop')).toBe('200 J Accepted Completed');
  expect(await command('Reset')).toBe('200 J Accepted undefined');
  expect(await send('Sync', [tag('DispatchStatus', 'Running'), material('PIN', 8)])).toBe(
    '422 J Rejected undefined',
  );
  expect(
    await send('Process', [LATER, tag('DispatchStatus', 'Waiting'), material('PIN', 9)], 'm1'),
  ).toBe('200 J Accepted undefined');
});

test('a bad message gets B2MML’s own refusal, with the cause', async () => {
  const twin = await serve(folderOf(shop()), { http: 0 });
  const secret = fileWith('secret.txt', 'swordfish');
  const one = (...content) => jobList('Process', jobOrder('J', ...content));
  const cases = [
    [400, /not well-formed/, '<ProcessJobList'],
    [400, /not well-formed/, ''],
    [
      400,
      /document type/,
      `<!DOCTYPE a [<!ENTITY e SYSTEM "file://${secret}">]>${one(material('&e;', 1))}`,
    ],
    [400, /undefined entity/, one(material('&e;', 1))],
    [400, /nested over 64/, '<a>'.repeat(100_000)],
    [400, /not UTF-8/, Buffer.from(one(material('Zahnräder', 1)), 'latin1')],
    [400, /must be in the namespace/, '<ProcessJobList/>'],
    [400, /ProcessJobOrder is not taken/, message('Process', 'JobOrder', '')],
    [413, /at most 16 MB/, one(' '.repeat(17 * 2 ** 20))],
    [200, /Command must be one of .* not "Go"/, one(tag('Command', 'Go'), material('PIN', 1))],
    [200, /QuantityString must be a number/, one(material('PIN', '1,5'))],
    [200, /must be a number above 0/, one(material('PIN', -1))],
    [200, /over 10 years/, one(material('PIN', 1e30))],
    [200, /StartTime must be a time/, one(tag('StartTime', '02/03/2026'), material('PIN', 1))],
    [200, /end time is before/, one(LATER, tag('EndTime', at(0)), material('PIN', 1))],
    [200, /no produced material/, one()],
    [200, /needs an ID/, jobList('Process', jobOrder('', material('PIN', 1)))],
  ];
  for (const [status, cause, body] of cases) {
    const answer = await post(twin.http, body);
    expect([answer.status, answer.values('Description')[0]]).toEqual([
      status,
      expect.stringMatching(cause),
    ]);
    expect(answer.verdicts).toEqual([expect.stringContaining('Rejected')]);
    expect(answer.xml).not.toContain('swordfish');
  }
  expect(
    (await post(twin.http, one(material('PIN', 1)), { origin: 'http://localhost' })).status,
  ).toBe(403);
  expect(Object.values((await statusOf(twin)).jobs)).toEqual([0, 0, 0, 0, 0, 0]);
});

test('requests past the rate get 429 and Retry-After', async () => {
  const twin = await serve(folderOf(shop()), { http: 0, 'max-rate': 2 });
  const answers = await Promise.all(
    Array.from({ length: 30 }, () => post(twin.http, get('JobList'))),
  );
  expect(answers.filter(({ status }) => status === 200).length).toBeGreaterThanOrEqual(2);
  expect(answers.find(({ status }) => status === 429).headers.get('retry-after')).toBe('1');
});

test('beyond loopback it needs TLS and a token, and then lets in only who has that', async (context) => {
  const { cert, key } = certificate(context);
  const folder = folderOf(shop());
  for (const flag of ['--http', '--grpc', '--opcua']) {
    expect(twinyard(['serve', '.', flag, '0.0.0.0:0'], folder)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('needs TLS'),
    });
  }
  const twin = await serve(folder, { http: 0, cert, key }, { TWINYARD_TOKEN: 'sesame' });
  const statusWith = async (options) => {
    const [response] = await once(
      request(twin.http, { method: 'POST', ca: readFileSync(cert), ...options }).end(
        get('JobList'),
      ),
      'response',
    );
    return response.resume().statusCode;
  };
  const ways = [
    {},
    { auth: 'mes:barley' },
    { auth: 'mes:sesame' },
    { headers: { authorization: 'Bearer sesame' } },
  ];
  expect(await Promise.all(ways.map(statusWith))).toEqual([401, 401, 200, 200]);
});

test('the twin fetches its orders from an MES, does each once, and reports back', async () => {
  const requests = [
    operationsRequest('O1', material('PIN', 1)),
    operationsRequest('O2', material('BOLT', 1)),
  ];
  const mes = await standInMes((xml) =>
    xml.includes('<GetOperationsSchedule')
      ? message('Show', 'OperationsSchedule', [tag('ID', 'S1'), ...requests])
      : '',
  );
  const keys = {
    schedulesFrom: mes.url,
    scheduleAs: 'OperationsSchedule',
    every: '20ms',
    reportsTo: mes.url,
  };
  const twin = await serve(
    folderOf(shop([], { mes: keys })),
    { speed: 5000 },
    { TWINYARD_TOKEN: 'own', TWINYARD_MES_TOKEN: 'theirs' },
  );

  await eventually(() => expect(mes.reports()).toContain('O1 Completed'));
  requests.push(operationsRequest('O3', material('GEAR', 1)));
  await eventually(() =>
    expect(mes.reports()).toEqual(['O1 Running', 'O1 Completed', 'O3 Running', 'O3 Completed']),
  );
  const acknowledgements = mes.received.filter(({ xml }) =>
    xml.includes('<AcknowledgeOperationsSchedule'),
  );
  expect(acknowledgements.map(({ xml }) => valuesIn(xml, 'ResponseExpression'))).toEqual([
    ['O1', 'O2'],
    ['O3'],
  ]);
  expect(twin.output().match(/Refused the job order "O2"/g)).toHaveLength(1);
  expect(new Set(mes.received.map(({ authorization }) => authorization))).toEqual(
    new Set(['Bearer theirs']),
  );
});

test('a report waits for as long as Retry-After says, and one that is refused is kept', async () => {
  const answers = [
    { status: 503, headers: { 'retry-after': '2' } },
    '<html>Please log in</html>',
    { status: 400 },
  ];
  const mes = await standInMes((_, count) => answers[count] ?? '');
  const folder = folderOf(shop([], { mes: { reportsTo: mes.url } }));
  const twin = await serve(folder, { http: 0, speed: 5000 });
  await post(twin.http, jobList('Process', jobOrder('J', material('PIN', 1))));
  await reaches(twin, 'J', 'Completed');

  await eventually(async () =>
    expect(await statusOf(twin)).toMatchObject({ waitingReports: 0, refusedReports: 1 }),
  );
  const [first, second, third] = mes.received;
  // A wait cannot be too short for the machine's being slow. The second is the backoff's.
  expect(second.millis - first.millis).toBeGreaterThan(1990);
  expect(third.millis - second.millis).toBeGreaterThan(370);
  expect(third.xml).toBe(first.xml);
  expect(mes.reports()).toEqual(['J Completed']);
  await twin.stop();
  await serve(folder, { http: 0 });
  await eventually(() => expect(mes.reports()).toEqual(['J Completed', 'J Running']));
});
