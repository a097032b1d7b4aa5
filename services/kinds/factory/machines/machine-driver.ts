/**
 * Has real machines do a factory's operations. Each pass reads how their jobs stand, tells the
 * plant, and only then sends what is lacking. So a reconnect or a restart needs no path of its own.
 */
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { MachineNews } from '../../../../plant/factory/real-machines.ts';
import type { FactoryState } from '../../../../plant/factory/state.ts';
import type { Via } from '../../../access/endpoint.ts';
import type { EndpointDriver, ServiceSettings } from '../../../live/go-live.ts';
import type { RunListener, LiveRun } from '../../../live/live-run.ts';
import { Unreachable } from '../../../live/patience.ts';
import { describeReply, type MachineClient } from '../../../mes/opcua/machine-client.ts';
import { isOver, type JobState } from '../../../mes/statechart.ts';
import type { Scenario } from '../../../scenario/scenario.ts';
import { EnvironmentError } from '../../../system/environment-error.ts';
import { formatNames, quote } from '../../../text/format.ts';
import { MachineServers } from './machine-servers.ts';
import { wantedIn, type WantedOperation } from './operations.ts';

/** The interval between polls, by the run's clock, and its least length by the wall clock. */
const [POLL_MILLIS, MIN_POLL_MILLIS] = [200, 5];
const RESEND_MILLIS = 1000;
const STATUSES: Partial<Record<JobState, MachineNews['status']>> = {
  Running: 'worked',
  Interrupted: 'interrupted',
  Ended: 'ended',
  Aborted: 'aborted',
};

/** What has been done about a job order that the plant wants. */
interface OutsideRequest extends WantedOperation {
  told: MachineNews['status'];
  sentMillis?: number;
  /** When the order was first sent without showing up in the job list. Unset once it does. */
  lackingMillis?: number | undefined;
  reply?: string;
}

type Lists = Map<string, Map<string, JobState | undefined>>;

export class MachineDriver implements EndpointDriver, RunListener {
  readonly #servers: MachineServers;
  readonly #endpoint: Via;
  readonly #service: ServiceSettings | undefined;
  readonly #prefix: string;
  readonly #closing = new AbortController();
  readonly #requests = new Map<string, OutsideRequest>();
  /** Machines that may have a job order of this twin's that is no longer wanted. */
  readonly #untidy: Set<string>;
  #live!: LiveRun;
  #seenMessages = -1;
  #work: Promise<unknown> | undefined;

  static async connect(
    scenario: Scenario,
    endpoint: Via,
    signal: AbortSignal,
    notify: (notice: string) => void,
    service: ServiceSettings | undefined,
  ): Promise<MachineDriver> {
    const servers = await MachineServers.open(scenario, endpoint, signal, notify);
    const { missing } = servers;
    if (missing.length === 0) return new MachineDriver(servers, endpoint, service);
    await servers.close();
    throw new EnvironmentError(
      `${endpoint.name} has no job order receiver for ${formatNames(missing)}.`,
    );
  }

  private constructor(
    servers: MachineServers,
    endpoint: Via,
    service: ServiceSettings | undefined,
  ) {
    this.#servers = servers;
    this.#endpoint = endpoint;
    this.#service = service;
    this.#prefix = `${service?.name ?? randomUUID().slice(0, 8)}/`;
    this.#untidy = new Set(servers.names);
  }

  get speed(): number | undefined {
    return this.#servers.clients[0]!.speed;
  }

  attach(live: LiveRun): void {
    this.#live = live;
    live.follow(this);
    this.#work = Promise.all(this.#servers.clients.map((_, index) => this.#keepUp(index))).catch(
      (error: unknown) => live.fail(error as Error),
    );
  }

  /**
   * Notes which job orders the plant now wants. It saves the twin before any is sent, because a
   * twin that restarts must know of every job that a machine has been given.
   */
  afterTick(): void {
    const { plantState, nowMicros, tally } = this.#live.run;
    if (tally.messages === this.#seenMessages) return;
    const wanted = wantedIn(plantState as FactoryState, nowMicros, this.#prefix);
    const gone = [...this.#requests].filter(([id]) => !wanted.has(id));
    const fresh = [...wanted].filter(([id]) => !this.#requests.has(id));
    this.#seenMessages = tally.messages;
    if (gone.length + fresh.length > 0) this.#service?.save();
    for (const [id, { machine }] of gone) if (this.#requests.delete(id)) this.#untidy.add(machine);
    for (const [id, each] of fresh) this.#requests.set(id, { ...each, told: 'aborted' });
  }

  /**
   * Disconnects. The machines go on with the jobs that they have, and finished jobs are cleared
   * from those that can be reached.
   */
  async close(): Promise<void> {
    this.#closing.abort();
    await this.#work;
    const tidy = async (client: MachineClient): Promise<void> =>
      this.#tidy(client, await this.#read(client));
    await Promise.allSettled(this.#servers.clients.map(tidy));
    await this.#servers.close();
  }

  async #keepUp(index: number): Promise<void> {
    const { signal } = this.#closing;
    const { notify, speed } = this.#live;
    while (!signal.aborted) {
      const client = this.#servers.clients[index]!;
      try {
        const lists = await this.#read(client);
        await this.#tell(client, lists);
        await this.#tidy(client, lists);
        await this.#send(client, lists);
        await sleep(Math.max(MIN_POLL_MILLIS, POLL_MILLIS / Math.max(1, speed)));
      } catch (error) {
        if (signal.aborted) return;
        if (!(error instanceof Unreachable)) throw error;
        notify(`Lost the machines at ${client.url}: ${error.message}`);
        await this.#servers.connect(
          index,
          this.#service ? Infinity : this.#endpoint.waitMillis,
          signal,
          notify,
        );
        const lost = [...client.machines.keys()].filter((name) => !this.#servers.clientOf(name));
        if (lost.length > 0) {
          throw new EnvironmentError(`${client.url} is back without ${formatNames(lost)}.`);
        }
        notify(`The machines at ${client.url} are back.`);
      }
    }
  }

  async #read(client: MachineClient): Promise<Lists> {
    const busy = [...this.#requests.values()].map(({ machine }) => machine);
    const machines = [...new Set([...busy, ...this.#untidy])].filter(
      (name) => this.#servers.clientOf(name) === client,
    );
    const lists = machines.length > 0 ? await client.jobsOf(machines) : [];
    return new Map(machines.map((name, index) => [name, lists[index]!]));
  }

  async #tell(client: MachineClient, lists: Lists): Promise<void> {
    const news: MachineNews[] = [];
    for (const [id, request] of [...this.#requests]) {
      const list = lists.get(request.machine);
      if (!list) continue;
      // Some machines list a job only until it is over.
      const state = list.has(id) ? list.get(id) : await client.stateOf(request.machine, id);
      if (state) list.set(id, state);
      const status = list.has(id) ? state && STATUSES[state] : this.#giveUp(request);
      if (status === 'aborted') {
        this.#live.notify(
          `${request.machine} has not done ${quote(id)}, so its order is cancelled. ${request.reply ?? ''}`.trim(),
        );
      }
      if (status && (status !== request.told || status === 'aborted')) {
        news.push({ ...request.about, status: (request.told = status) });
      }
    }
    if (news.length === 0 && this.#seenMessages >= 0) return;
    await this.#live.between(() => news.forEach((each) => this.#live.input('machines', each)));
  }

  #giveUp({ lackingMillis = Infinity }: OutsideRequest): 'aborted' | undefined {
    return performance.now() - lackingMillis > this.#endpoint.waitMillis ? 'aborted' : undefined;
  }

  async #tidy(client: MachineClient, lists: Lists): Promise<void> {
    if (this.#seenMessages < 0) return;
    for (const [machine, list] of lists) {
      this.#untidy.delete(machine);
      for (const [id, state] of list) {
        if (!id.startsWith(this.#prefix) || this.#requests.has(id)) continue;
        this.#untidy.add(machine);
        if (!state || !isOver(state)) await client.call(machine, 'Abort', id);
        const { status } = await client.call(machine, 'Clear', id);
        if (status === 'BadMethodInvalid') this.#untidy.delete(machine);
      }
    }
  }

  /**
   * Sends each wanted job order that its machine does not list. Servers differ in what they return,
   * so only the job list says whether an order has been taken.
   */
  async #send(client: MachineClient, lists: Lists): Promise<void> {
    for (const [id, request] of [...this.#requests]) {
      const { machine, order, sentMillis = -Infinity, lackingMillis } = request;
      const list = lists.get(machine);
      if (list?.has(id)) request.lackingMillis = undefined;
      if (
        !list ||
        list.has(id) ||
        !this.#requests.has(id) ||
        performance.now() - sentMillis < RESEND_MILLIS
      ) {
        continue;
      }
      if (sentMillis > -Infinity && lackingMillis === undefined) {
        this.#live.notify(`${machine} has lost the job order ${quote(id)}, and gets it again.`);
      }
      request.sentMillis = performance.now();
      request.lackingMillis ??= request.sentMillis;
      request.reply = `It was answered with ${describeReply(await client.call(machine, 'StoreAndStart', order))}.`;
    }
  }
}
