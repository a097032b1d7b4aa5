/** Opens a live twin to an MES, and its plant to controllers from outside. */
import { toSeconds } from '../../proto/time.ts';
import type { Endpoint, Listening, Via } from '../access/endpoint.ts';
import type { LiveSession } from '../live/go-live.ts';
import { stateOf } from '../live/state-of.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { importPeer } from '../system/optional-peer.ts';
import type { JobOrderStore } from './job-order-store.ts';
import type { MachineAdapter } from './machine-adapter.ts';
import type { RateLimit } from './rate-limit.ts';
import { STATES } from './statechart.ts';

/** The most simulated machines that OPC UA offers. Each takes about 50 ms to set up. */
const MAX_OFFERED_MACHINES = 500;
/** Keepalive settings, with which a run that was cut off frees the plant within half a minute. */
const PINGS = { 'grpc.keepalive_time_ms': 10_000, 'grpc.keepalive_timeout_ms': 20_000 };
const MAX_REQUEST_BYTES = 16 * 2 ** 20;

export interface ServedTwin extends Pick<LiveSession, 'live'> {
  /** The scenario as it was loaded, before it was connected to anything outside. */
  readonly scenario: Scenario;
  /** Absent for a kind that takes no job orders. */
  readonly jobOrders: JobOrderStore | undefined;
  /** The kind's machines, if it has any that OPC UA can offer. */
  readonly machines: MachineAdapter | undefined;
  readonly rate: RateLimit;
  readonly log: (line: string) => void;
}

/**
 * Starts a server listening, once the twin's clock runs. The `prepare…Server` function that returns
 * it has done the slow loading before the clock starts.
 */
export type ServerStarter = (twin: ServedTwin) => Promise<Listening>;

export async function prepareHttpServer(endpoint: Endpoint): Promise<ServerStarter> {
  const { listenHttp } = await import('./b2mml/http-server.ts');
  const { answer } = await import('./b2mml/answer.ts');
  return (twin) =>
    listenHttp(endpoint, {
      rate: twin.rate,
      b2mml: (bytes, contentType) =>
        answer(twin.jobOrders!, twin.scenario.timeline, bytes, contentType),
      status: () => statusOf(twin),
    });
}

export async function prepareGrpcServer(endpoint: Endpoint): Promise<ServerStarter> {
  const { listenGrpc } = await import('../links/grpc/server.ts');
  const { PlantServer } = await import('../live/grpc/serve-plant.ts');
  const { jobOrderService } = await import('./grpc-adapter.ts');
  return async (twin) => {
    const { scenario, live, jobOrders, rate, log } = twin;
    const plant = new PlantServer(scenario, live.speed, log);
    const services = [
      plant.service((inFull) => twinState(twin, inFull)),
      ...(jobOrders ? [jobOrderService(jobOrders, rate)] : []),
    ];
    const limits = { ...PINGS, 'grpc.max_receive_message_length': MAX_REQUEST_BYTES };
    const listening = await listenGrpc(endpoint, services, limits);
    return { ...listening, close: () => listening.close().finally(() => plant.close()) };
  };
}

export async function prepareOpcuaServer(
  endpoint: Endpoint,
  closers: (() => Promise<void>)[],
): Promise<ServerStarter> {
  const { prepareOpcua } = await importPeer(
    'node-opcua',
    'OPC UA',
    () => import('./opcua/server.ts'),
  );
  const server = await prepareOpcua(endpoint);
  closers.push(() => server.close());
  return ({ scenario, live: { clock, liaison }, jobOrders, machines: adapter, rate, log }) => {
    const machines =
      adapter && liaison!.plant === ''
        ? adapter.simulate(scenario.twin.config, clock, jobOrders!.dates)
        : new Map<string, never>();
    if (machines.size > MAX_OFFERED_MACHINES) {
      log(`No machines are offered over OPC UA, as there are more than ${MAX_OFFERED_MACHINES}.`);
      machines.clear();
    }
    return server.listen({ twin: jobOrders!, machines, speed: clock.speed, rate, log });
  };
}

export interface MesEndpoints {
  readonly schedulesFrom: Via | undefined;
  readonly reportsTo: Via | undefined;
}

/**
 * Loads the B2MML client. Returns a function that fetches schedules from the MES and delivers
 * reports to it, until the signal aborts.
 */
export async function prepareMesClient(
  mes: MesEndpoints,
): Promise<(twin: ServedTwin, signal: AbortSignal) => Promise<unknown>> {
  const { Outbox } = await import('./b2mml/outbox.ts');
  const { fetchSchedules } = await import('./b2mml/fetcher.ts');
  return ({ scenario, jobOrders, live: { notify } }, signal) => {
    const { reportsTo, schedulesFrom: endpoint } = mes;
    const outbox = reportsTo && new Outbox(jobOrders!, reportsTo, scenario.mes.reportAs);
    return Promise.all([
      outbox?.deliver(signal, notify),
      endpoint &&
        fetchSchedules(scenario, { jobOrders: jobOrders!, endpoint, outbox, signal, notify }),
    ]);
  };
}

/**
 * Returns the twin's present state, with a snapshot if `inFull`. No snapshot can hold real
 * machines, so a twin that has those gives only its census.
 */
async function twinState(
  { scenario, live }: ServedTwin,
  inFull: boolean,
): Promise<ReturnType<typeof stateOf>> {
  const { takeSnapshot } = await import('../run/recording/snapshot.ts');
  const { encodeSnapshot } = await import('../run/recording/snapshot-file.ts');
  return live.between(async () => {
    const { run } = live;
    const state = stateOf(scenario, inFull, run.plantState, run.nowMicros);
    if (!inFull || live.liaison!.plant !== '') return state;
    const parts: Buffer[] = [];
    await run.link.settle?.();
    encodeSnapshot(takeSnapshot(scenario, run), (bytes) => parts.push(bytes));
    return { ...state, snapshot: Buffer.concat(parts) };
  });
}

function statusOf({ scenario, live, jobOrders }: ServedTwin): object {
  const { receiver, saved, nowMillis } = jobOrders!;
  const jobs = Object.fromEntries(Object.keys(STATES).map((state) => [state, 0]));
  for (const { state } of receiver.jobs.values()) jobs[state]!++;
  return {
    twinyard: 1,
    kind: scenario.kindName,
    time: new Date(nowMillis).toISOString(),
    simulatedSeconds: toSeconds(live.run.nowMicros),
    speed: live.speed,
    lagSeconds: live.lagSeconds,
    maxLagSeconds: live.maxLagSeconds,
    jobs,
    waitingReports: saved.store.table('outbox').size,
    refusedReports: saved.store.table('refused').size,
  };
}
