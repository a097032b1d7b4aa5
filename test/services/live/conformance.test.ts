import * as ua from 'node-opcua';
import { expect, onTestFinished, test } from 'vitest';
import { twinyardInBackground } from '../../support/background.ts';
import { folderWith } from '../../support/files.ts';
import { freePort } from '../../support/free-port.ts';
import { folderOf, order, shop } from '../../support/live.ts';
import { standInPlant } from '../../support/stand-in-plant.ts';

ua.setWarningLogger(() => {});

async function failuresAt(url, timeout = '10s') {
  const folder = folderOf(shop([], { plant: { endpoint: { url, timeout } } }));
  const { status, stdout, stderr } = await twinyardInBackground(['conformance', '.', '--json'], {
    cwd: folder,
  }).ended;
  expect(status, stderr).toBe(1);
  return JSON.parse(stdout).checks.flatMap(({ status, rule, detail }) =>
    status === 'failed' ? `${rule}: ${detail}` : [],
  );
}

test('each mistake of a careless gRPC plant is named', async () => {
  const url = await standInPlant({
    Control(call) {
      const startMillis = performance.now();
      const tell = (more) =>
        call.write({ nowMicros: Math.round(performance.now() - startMillis), ...more });
      const timer = setInterval(tell, 100);
      call.on('cancelled', () => clearInterval(timer));
      tell({
        welcome: { protocolVersion: 1, kind: 'factory', speed: 1 },
        messages: [{ actor: 'scheduler', observation: Buffer.from([0x22, 0]) }],
      });
      // An empty FactoryReport, whatever is asked.
      call.on(
        'data',
        ({ commands }) =>
          commands &&
          tell({ messages: [{ actor: 'dispatcher', observation: Buffer.from([0x42, 0]) }] }),
      );
    },
    GetState: (_, answer) => answer(null, { kind: 'factory', nowMicros: 1e9 }),
  });
  expect(await failuresAt(url, '3s')).toEqual(
    [
      /clock goes forward.*: it runs at 0.001, and says 1/,
      /ReportFactory gets a report.*: it has 0 in place of \d+/,
      /impossible ReleaseOrder.*: it was not refused/,
      /Every message can be read.*: it is for "scheduler", who is no actor/,
      /census.*: it gives none/,
      /second run is turned away.*: it got a response/,
      /comes back.*: its clock is back at/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

/** Its one machine returns 0 and Good for everything, and is done with a job at once. */
async function carelessMill() {
  const manager = new ua.OPCUACertificateManager({ rootFolder: folderWith() });
  const port = await freePort();
  const server = new ua.OPCUAServer({
    port,
    host: '127.0.0.1',
    nodeset_filename: [ua.nodesets.standard, ua.nodesets.isa95JobControl],
    serverCertificateManager: manager,
    userCertificateManager: manager,
  });
  await server.initialize();
  const space = server.engine.addressSpace;
  const node = (number) => space.findNode(`ns=2;i=${number}`);
  const jobs = new Map();
  const methods = {
    Store: (order) => jobs.set(order.jobOrderID, [order, 1]),
    StoreAndStart: (order) => jobs.set(order.jobOrderID, [order, 5]),
    Abort() {},
    Cancel() {},
    Clear: (id) => jobs.get(id)?.[1] === 5 && jobs.delete(id),
  };
  const mill = node(1002).instantiate({
    browseName: 'MILL',
    organizedBy: space.rootFolder.objects,
    optionals: Object.keys(methods),
  });
  for (const [name, method] of Object.entries(methods)) {
    mill.getMethodByName(name).bindMethod((inputs, _, answer) => {
      method(inputs[0].value);
      answer(null, {
        statusCode: ua.StatusCodes.Good,
        outputArguments: [{ dataType: 'UInt64', arrayType: 'Scalar', value: [0, 0] }],
      });
    });
  }
  const listed = ([jobOrder, stateNumber]) =>
    space.constructExtensionObject(node(3015), { jobOrder, state: [{ stateNumber }] });
  const get = () =>
    new ua.Variant({
      dataType: 'ExtensionObject',
      arrayType: 'Array',
      value: [...jobs.values()].map(listed),
    });
  mill.getChildByName('JobOrderList').bindVariable({ get }, true);
  await server.start();
  onTestFinished(() => server.shutdown(0).then(() => manager.dispose()));
  return `opc.tcp://127.0.0.1:${port}`;
}

test('each mistake of a careless OPC UA machine is named, and it can be driven all the same', async () => {
  const url = await carelessMill();
  const operations = [
    { article_number: 'PIN', operation_number: 1, resource_number: 'MILL', cycle_time: 1 },
  ];
  const folder = folderOf(
    shop([], {
      plant: {
        endpoint: url,
        tables: { operations, orders: [order('A', 'PIN', 1), order('B', 'PIN', 1)] },
      },
    }),
  );
  const run = twinyardInBackground(['run', '.', '--json'], { cwd: folder });
  expect(await failuresAt(url)).toEqual(
    [
      /Each machine has a job order receiver.*: there is none for SAW/,
      /MILL: An unknown job order.*: Abort was answered with Good, with the ReturnStatus 0/,
      /MILL: Store returns 1: .* ReturnStatus 0/,
      /MILL: Clear of a stored order/,
      /MILL: Cancel removes the order: the job list has it as NotAllowedToStart/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect(JSON.parse((await run.ended).stdout)).toMatchObject({
    status: 'completed',
    kpis: { completedOrders: 2 },
  });
});
