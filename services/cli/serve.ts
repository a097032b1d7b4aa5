import {
  checkIsSafe,
  listenerOf,
  portOf,
  type Access,
  type Endpoint,
  type Via,
} from '../access/endpoint.ts';
import { MACHINE_ADAPTERS } from '../kinds/bundled-kinds.ts';
import { goLive, parseSpeed } from '../live/go-live.ts';
import { endpointIn } from '../live/plant-endpoint.ts';
import { JobOrderStore } from '../mes/job-order-store.ts';
import { RateLimit } from '../mes/rate-limit.ts';
import { defaultFolder, nextRunFolder, openSaved, resumeMicros } from '../mes/saved-twin.ts';
import {
  prepareGrpcServer,
  prepareHttpServer,
  prepareMesClient,
  prepareOpcuaServer,
  type ServerStarter,
  type MesEndpoints,
  type ServedTwin,
} from '../mes/serve.ts';
import { execute } from '../run/execute.ts';
import { checkCensus, SIMULATED } from '../run/join.ts';
import { describeEnding } from '../run/result.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { viaOf } from '../scenario/via.ts';
import { log, notify, print, printJson, styled, warn } from '../text/console.ts';
import { InputError } from '../text/errors.ts';
import { formatClock, formatCount, quote, shellWord } from '../text/format.ts';
import { EXIT } from './exit.ts';
import { loadWithFlags, type RunFlags } from './flags.ts';
import { startHeartbeat } from './heartbeat.ts';
import { interruption } from './interruption.ts';

const TRANSPORTS = ['http', 'grpc', 'opcua'] as const;
const SERVER_PREPARERS = {
  http: prepareHttpServer,
  grpc: prepareGrpcServer,
  opcua: prepareOpcuaServer,
};

export interface ServeFlags
  extends RunFlags, Access, Partial<Record<(typeof TRANSPORTS)[number], string>> {
  readonly state?: string;
  readonly fresh?: boolean;
  readonly maxRate: string;
  readonly heartbeat?: string;
}

export async function serveCommand(source: string, flags: ServeFlags): Promise<void> {
  const startedMillis = performance.now();
  const speed = parseSpeed(flags.speed);
  const listeners = listenersIn(flags);
  const rate = new RateLimit(rateIn(flags));
  const scenario = await loadWithFlags(source, flags);
  const { kind } = scenario;
  const machines = Object.hasOwn(MACHINE_ADAPTERS, kind.name)
    ? await MACHINE_ADAPTERS[kind.name]!()
    : undefined;
  const mes = mesIn(scenario);
  checkTogether(scenario, listeners, mes);
  const endpoint = machinesIn(scenario, listeners);
  const say = (...lines: string[]): void =>
    print(flags.json ? process.stderr : process.stdout, lines);

  const closers: (() => Promise<void> | void)[] = [];
  try {
    const options = { isFresh: flags.fresh === true, hasRealMachines: endpoint !== undefined };
    const saved =
      kind.jobOrders && openSaved(flags.state ?? defaultFolder(scenario), scenario, options);
    closers.push(() => saved?.store.close());
    const starters: ServerStarter[] = [];
    for (const listener of listeners) {
      starters.push(
        await SERVER_PREPARERS[listener.transport as 'opcua'](listener, closers as never),
      );
    }
    const runMesClient = await prepareMesClient(mes);

    let jobOrders: JobOrderStore | undefined;
    const { live, ...joined } = await goLive(
      scenario,
      endpoint,
      { speed, signal: interruption(), notify, machines: MACHINE_ADAPTERS },
      {
        isEndless: true,
        startMicros: (own) => {
          // Only a plant that is saved as a census can resume at a later time than it was saved.
          const hasGoneOn = kind.census && (endpoint ?? own === 1);
          return saved ? resumeMicros(saved, hasGoneOn ? own : 0) : 0;
        },
        census: saved?.census ?? SIMULATED.census,
        name: saved?.twin.name ?? '',
        save: () => jobOrders!.save(),
      },
    );
    closers.push(joined.close);
    if (saved?.census.length) {
      checkCensus(
        joined.scenario,
        `The twin in ${saved.store.folder}`,
        ' Start it as it was until that work is done, or begin anew with --fresh.',
      );
    }

    const out = flags.out ?? (saved && nextRunFolder(saved));
    const stopping = new AbortController();
    const open = async (twin: ServedTwin): Promise<void> => {
      await live.between(() => {});
      const names: string[] = [];
      for (const startServer of starters) {
        const listening = await startServer(twin);
        closers.push(() => listening.close());
        names.push(listening.name);
      }
      startHeartbeat(flags.heartbeat, () => true);
      say(
        styled('bold', `Twinyard: ${scenario.document.name}`),
        ...joined.scenario.facts,
        ...(jobOrders ? describeJobOrders(jobOrders) : []),
        ...(out === undefined ? [] : [`Watch it with: twinyard ui ${shellWord(out)}`]),
        ...names.map((name) => `Serving ${name}`),
      );
    };
    live.follow({
      atStart() {
        jobOrders = saved && new JobOrderStore(live, scenario, saved);
        const twin = { scenario, live, jobOrders, machines, rate, log };
        for (const work of [runMesClient(twin, stopping.signal), open(twin)]) {
          work.catch((error: unknown) => live.fail(error as Error));
        }
        jobOrders?.recover();
      },
    });

    const execution = {
      pace: live,
      out,
      strict: flags.strict,
      startedMillis,
      onNotice: live.notify,
    };
    const { result } = await execute({ ...joined.scenario, expectations: [] }, execution).finally(
      () => stopping.abort(),
    );
    if (flags.json) printJson(result);
    else say(describeEnding(result), ...(out === undefined ? [] : [`Journal and report: ${out}`]));
    if (!result.failure) return;
    print(process.stderr, ['', result.failure.message]);
    process.exitCode = EXIT.failed;
  } finally {
    for (const close of closers.reverse()) await close();
  }
}

function describeJobOrders({ saved, receiver, nowMillis }: JobOrderStore): string[] {
  const { store, twin, census } = saved;
  const earlier = `It goes on from ${formatClock(twin.nowMicros)} with ${formatCount(receiver.jobs.size, 'job order')}. --fresh begins anew.`;
  return [
    `The twin's time is ${new Date(nowMillis).toISOString().replace(/\.\d+/, '')}`,
    `State: ${store.folder}${census.length > 0 ? `. ${earlier}` : ''}`,
  ];
}

function listenersIn(flags: ServeFlags): Endpoint[] {
  return TRANSPORTS.flatMap((transport) => {
    const address = flags[transport];
    if (address === undefined) return [];
    const listener = listenerOf(transport, address, flags);
    checkIsSafe(listener, 'add --insecure');
    return listener;
  });
}

function rateIn({ maxRate }: ServeFlags): number {
  if (/^[1-9]\d{0,8}$/.test(maxRate)) return Number(maxRate);
  throw new InputError(`--max-rate must be a whole number above 0, not ${quote(maxRate)}.`);
}

/**
 * Returns the MES endpoints of a scenario. They use a token of their own, so that the twin's token
 * is never sent to the MES.
 */
function mesIn({ document, mes }: Scenario): MesEndpoints {
  const [schedulesFrom, reportsTo] = (['schedulesFrom', 'reportsTo'] as const).map((key) => {
    const via = mes[key] && viaOf(document, ['mes', key], mes[key], ['http']);
    if (!via) return undefined;
    if (via.urls.length > 1) throw new InputError(document.problem(['mes', key], 'takes one URL.'));
    const endpoint = { ...via, tokenVariable: 'TWINYARD_MES_TOKEN' };
    checkIsSafe(endpoint, `set mes.${key}.insecure: true`);
    return endpoint;
  });
  return { schedulesFrom, reportsTo };
}

function checkTogether(
  { kind, kindName }: Scenario,
  listeners: readonly Endpoint[],
  mes: MesEndpoints,
): void {
  if (listeners.length === 0 && !mes.schedulesFrom) {
    throw new InputError('Give --http, --opcua or --grpc with a port, or set mes.schedulesFrom.');
  }
  const needsOrders =
    mes.schedulesFrom ?? mes.reportsTo ?? listeners.some(({ transport }) => transport !== 'grpc');
  if (needsOrders && !kind.jobOrders) {
    throw new InputError(
      `The plant ${kindName} takes no job orders. Only --grpc serves it, to controllers.`,
    );
  }
}

/**
 * Returns the endpoint of the real machines, or `undefined` if the plant is simulated. One scenario
 * file may serve both sides of a rehearsal, so an endpoint on which this command itself listens is
 * ignored.
 */
function machinesIn(scenario: Scenario, listeners: readonly Endpoint[]): Via | undefined {
  const endpoint = endpointIn(scenario);
  const socketOf = ({ transport, addresses }: Endpoint): string =>
    `${transport} ${portOf(addresses[0]!)}`;
  const isOwn = endpoint && listeners.some((listener) => socketOf(listener) === socketOf(endpoint));
  if (endpoint?.transport === 'opcua' && !isOwn) return endpoint;
  if (endpoint && !isOwn) {
    warn([`The plant is simulated. ${endpoint.name} takes its own orders, and is for \`run\`.`]);
  }
  return undefined;
}
