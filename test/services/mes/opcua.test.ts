/** The client here is node-opcua as it comes. It knows the standard, and nothing of Twinyard's code. */
import * as ua from 'node-opcua';
import { expect, onTestFinished, test } from 'vitest';
import { twinyardInBackground } from '../../support/background.ts';
import { certificate } from '../../support/certificates.ts';
import { folderWith } from '../../support/files.ts';
import { at, eventually, folderOf, order, serve, shop } from '../../support/live.ts';

ua.setWarningLogger(() => {});

async function connect(url) {
  const clientCertificateManager = new ua.OPCUACertificateManager({
    rootFolder: folderWith(),
    automaticallyAcceptUnknownCertificate: true,
  });
  const client = ua.OPCUAClient.create({
    clientCertificateManager,
    connectionStrategy: { maxRetry: 0 },
  });
  onTestFinished(() => client.disconnect().then(() => clientCertificateManager.dispose()));
  await client.connect(url);
  return client;
}

async function mesFor(url) {
  const session = await (await connect(url)).createSession();
  const ns = (await session.readNamespaceArray()).indexOf(
    'http://opcfoundation.org/UA/ISA95-JOBCONTROL_V2/',
  );
  const find = async (path) =>
    (await session.translateBrowsePath(ua.makeBrowsePath('ObjectsFolder', `/1:Twinyard${path}`)))
      .targets[0].targetId;
  const structure = (number, fields) =>
    session.constructExtensionObject(ua.makeNodeId(number, ns), fields);
  const list = (dataType, value) => ({ dataType, arrayType: 'Array', value });
  const invoke = async (object, method, inputArguments) => {
    const [objectId, methodId] = [
      await find(`/1:${object}`),
      await find(`/1:${object}/${ns}:${method}`),
    ];
    const { statusCode, outputArguments } = await session.call({
      objectId,
      methodId,
      inputArguments,
    });
    const [high, low] = outputArguments.at(-1).value;
    return {
      status: `${statusCode.name} ${high * 2 ** 32 + low}`,
      value: outputArguments[0].value,
    };
  };
  const jobs = async () =>
    (await session.read({ nodeId: await find(`/1:JobOrderControl/${ns}:JobOrderList`) })).value
      .value;
  const stateOf = async (id) =>
    (await jobs()).find(({ jobOrder }) => jobOrder.jobOrderID === id)?.state[0].stateNumber;

  const events = [];
  const subscription = await session.createSubscription2({
    requestedPublishingInterval: 50,
    publishingEnabled: true,
    requestedLifetimeCount: 10_000,
  });
  const filter = ua.constructEventFilter([
    'EventType',
    'Message',
    `${ns}:JobOrder`,
    `${ns}:JobState`,
    `${ns}:JobResponse`,
  ]);
  const item = await subscription.monitor(
    { nodeId: 'i=2253', attributeId: ua.AttributeIds.EventNotifier },
    { filter, queueSize: 100 },
    ua.TimestampsToReturn.Both,
  );
  item.on('changed', (fields) => events.push(fields));

  return {
    jobs,
    stateOf,
    async events() {
      await ua.promoteOpaqueStructure(
        session,
        events.flat().map((value) => ({ value })),
      );
      return events.map((fields) => fields.map(({ value }) => value));
    },
    eventType: `ns=${ns};i=1006`,
    async call(method, subject) {
      const first =
        typeof subject === 'string'
          ? { dataType: 'String', value: subject }
          : { dataType: 'ExtensionObject', value: await structure(3008, subject) };
      const { status } = await invoke('JobOrderControl', method, [
        first,
        list('LocalizedText', []),
      ]);
      return `${status}, then ${await stateOf(subject.jobOrderID ?? subject)}`;
    },
    byId: (value) =>
      invoke('JobOrderResults', 'RequestJobResponseByJobOrderID', [{ dataType: 'String', value }]),
    byState: async (stateNumber) =>
      invoke('JobOrderResults', 'RequestJobResponseByJobOrderState', [
        list('ExtensionObject', [await structure(3006, { stateNumber })]),
      ]),
  };
}

const make = (jobOrderID, materialDefinitionID, quantity, more = {}) => ({
  jobOrderID,
  materialRequirements: [
    { materialDefinitionID, materialUse: 'Produced', quantity: String(quantity) },
  ],
  ...more,
});

test('a stock client takes jobs through all eleven methods', async () => {
  const mes = await mesFor((await serve(folderOf(shop()), { opcua: 0, speed: 1000 })).opcua);
  const reaches = (id, state) => eventually(async () => expect(await mes.stateOf(id)).toBe(state));
  const later = { startTime: new Date(at(1e6)), personnelRequirements: [{ ID: 'setter' }] };

  expect(await mes.call('Store', make('J1', 'GEAR', 5, later))).toBe('Good 1, then 1');
  expect((await mes.jobs())[0].jobOrder.personnelRequirements[0].ID).toBe('setter');
  expect(await mes.call('Start', 'J1')).toBe('Good 1, then 2');
  expect(await mes.call('RevokeStart', 'J1')).toBe('Good 1, then 1');
  expect(await mes.call('Update', make('J1', 'GEAR', 100_000))).toBe('Good 1, then 1');
  await mes.call('Start', 'J1');
  await reaches('J1', 3);
  expect(await mes.call('Pause', 'J1')).toBe('Good 1, then 4');
  expect(await mes.call('Resume', 'J1')).toBe('Good 1, then 3');
  expect(await mes.call('Stop', 'J1')).toBe('Good 1, then 5');
  expect(await mes.call('Clear', 'J1')).toBe('Good 1, then undefined');
  expect(await mes.call('StoreAndStart', make('J2', 'PIN', 1, later))).toBe('Good 1, then 2');
  expect(await mes.call('Abort', 'J2')).toBe('Good 1, then 6');
  await mes.call('Store', make('J3', 'PIN', 1));
  expect(await mes.call('Cancel', 'J3')).toBe('Good 1, then undefined');

  // Bits 1, 3, 4 and 32.
  expect(await mes.call('Start', 'J3')).toBe('Uncertain 2, then undefined');
  expect(await mes.call('Pause', 'J2')).toBe('Uncertain 8, then 6');
  expect(await mes.call('Store', make('J4', 'GAER', 1))).toBe('Uncertain 16, then undefined');
  expect(await mes.call('Store', make('J4', 'GEAR', 'many'))).toBe(
    'Uncertain 4294967296, then undefined',
  );
  expect((await mes.byId('J4')).status).toBe('Uncertain 2');

  await mes.call('StoreAndStart', make('J5', 'GEAR', 2));
  await reaches('J5', 5);
  const { status, value: response } = await mes.byId('J5');
  expect(status).toBe('Good 1');
  expect(response.endTime - response.startTime).toBe((2 + 2 + 5 + 2 * 2) * 60_000);
  expect(response.materialActuals).toMatchObject([{ materialDefinitionID: 'GEAR', quantity: '2' }]);
  expect(response.equipmentActuals.map(({ ID }) => ID)).toEqual(['SAW', 'MILL']);
  expect((await mes.byState(6)).value.map(({ jobOrderID }) => jobOrderID)).toEqual(['J2']);

  await eventually(async () => {
    const events = await mes.events();
    const told = events.filter(([type]) => type.toString() === mes.eventType);
    expect(
      told.map(([, , order, state]) => `${order.jobOrderID}:${state[0].stateNumber}`).join(' '),
    ).toBe('J1:1 J1:2 J1:1 J1:1 J1:2 J1:3 J1:4 J1:3 J1:5 J2:2 J2:6 J3:1 J5:2 J5:3 J5:5');
    expect(told.at(-1)[4].materialActuals[0].quantity).toBe('2');
    expect(events.map(([, message]) => message.text)).toContainEqual(
      expect.stringContaining('Did you mean "GEAR"?'),
    );
  });
});

test('with a certificate and a token, only an encrypted session with the password gets in', async (context) => {
  const own = certificate(context, 'URI:urn:test:twin,IP:127.0.0.1', true);
  const other = certificate(context, 'URI:urn:test:controllers,IP:127.0.0.1', true);
  const folder = folderOf(shop([order('A', 'PIN', 1)]));
  const twin = await serve(
    folder,
    { opcua: 0, speed: 1000, cert: own.cert, key: own.key },
    { TWINYARD_TOKEN: 'sesame' },
  );
  const runWith = (TWINYARD_TOKEN, ca) => {
    const endpoint = JSON.stringify({ url: twin.opcua, ca, cert: other.cert, key: other.key });
    return twinyardInBackground(['run', '.', `--set=plant.endpoint=${endpoint}`], {
      cwd: folder,
      env: { TWINYARD_TOKEN },
    }).ended;
  };

  const [right, wrong, stranger] = await Promise.all([
    runWith('sesame', own.cert),
    runWith('barley', own.cert),
    runWith('sesame', other.cert),
  ]);
  expect(right).toMatchObject({ status: 0, stderr: '' });
  expect(wrong).toMatchObject({
    status: 3,
    stderr: expect.stringContaining('BadUserAccessDenied'),
  });
  expect(stranger).toMatchObject({
    status: 3,
    stderr: expect.stringContaining('BadCertificateUntrusted'),
  });
  const plain = connect(twin.opcua).then((client) =>
    client.createSession({ type: 1, userName: 'a', password: 'sesame' }),
  );
  await expect(plain).rejects.toThrow();
});
