/** Has a run's controllers drive a plant over gRPC. */
import { randomUUID } from 'node:crypto';
import type { PlantFault } from '../../../plant/kernel/define-plant.ts';
import type { ControlResponse, PlantCommand } from '../../../proto/twinyard/v1/plant.ts';
import type { Via } from '../../access/endpoint.ts';
import { bytesOf } from '../../links/wire.ts';
import type { RemotePlantState, PlantReported } from '../../run/join.ts';
import { PLANT, restartOf, type Envelope, type Letter } from '../../runtime/envelope.ts';
import { CRASH } from '../../runtime/faults/injector.ts';
import type { Ending } from '../../runtime/twin.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { EnvironmentError, messageOf } from '../../system/environment-error.ts';
import { formatClock } from '../../text/format.ts';
import type { EndpointDriver } from '../go-live.ts';
import type { RunListener, LiveRun } from '../live-run.ts';
import { patiently, Unreachable } from '../patience.ts';
import { PlantClient, type ControlStream } from './plant-client.ts';
import { PLANT_PROTOCOL_VERSION } from './plant-service.ts';
import { faultOfWelcome, letterOf } from './read-response.ts';

interface Session {
  readonly control: ControlStream;
  readonly first: ControlResponse;
}

export class PlantDriver implements EndpointDriver, RunListener {
  speed!: number;
  startMicros!: number;
  readonly #scenario: Scenario;
  readonly #endpoint: Via;
  readonly #client: PlantClient;
  readonly #closing = new AbortController();
  readonly #run = randomUUID();
  readonly #commands: PlantCommand[] = [];
  #live!: LiveRun;
  #session!: Session;
  /** The stream whose messages the controllers have had. Their commands go to no other stream. */
  #activeStream: ControlStream | undefined;
  #plantMicros = 0;
  #workLeft: number | undefined;

  static async connect(
    scenario: Scenario,
    endpoint: Via,
    signal: AbortSignal,
    notify: (notice: string) => void,
  ): Promise<PlantDriver> {
    const driver = new PlantDriver(scenario, endpoint);
    try {
      const { first } = await driver.#open(signal, notify);
      driver.speed = first.welcome!.speed;
      driver.startMicros = first.nowMicros;
      if (first.nowMicros > 0) {
        notify(
          `The plant is at ${formatClock(first.nowMicros)}, so the controllers begin on Restarted.`,
        );
      }
      return driver;
    } catch (error) {
      await driver.close();
      throw error;
    }
  }

  private constructor(scenario: Scenario, endpoint: Via) {
    this.#scenario = scenario;
    this.#endpoint = endpoint;
    this.#client = new PlantClient(endpoint);
  }

  attach(live: LiveRun): void {
    this.#live = live;
    this.#activeStream = this.#session.control;
    live.follow(this);
    this.#listen().catch((error: unknown) => live.fail(error as Error));
  }

  onMessage({ channel, sender, message }: Envelope): void {
    if (channel !== 'command') return;
    const command = bytesOf(this.#scenario.twin.protocol.command, message);
    this.#commands.push({ actor: sender, command });
  }

  afterInstant(): void {
    const commands = this.#commands.splice(0);
    if (commands.length > 0) this.#activeStream?.send(commands);
  }

  async atEnd({ status }: Ending): Promise<void> {
    this.#closing.abort();
    const { kpis } = await this.#client.getState(false).catch((error: unknown) => {
      this.#live.notify(`The plant has not told its KPIs: ${messageOf(error)}`);
      return { kpis: [] };
    });
    const plant = this.#live.run.plantState as RemotePlantState;
    plant.kpis = Object.fromEntries(kpis.map(({ name, value }) => [name, value]));
    if (status === 'completed') await this.#session.control.finish();
  }

  close(): Promise<void> {
    this.#closing.abort();
    this.#session?.control.cancel();
    return Promise.resolve(this.#client.close());
  }

  async #open(signal: AbortSignal, notify: (notice: string) => void): Promise<Session> {
    const { kindName: kind } = this.#scenario;
    this.#session = await patiently(this.#endpoint, signal, notify, async () => {
      const control = this.#client.control({
        protocolVersion: PLANT_PROTOCOL_VERSION,
        kind,
        run: this.#run,
      });
      return { control, first: await control.next() };
    });
    const fault = faultOfWelcome(this.#session.first, kind);
    if (fault) throw this.#blame(fault);
    return this.#session;
  }

  /**
   * Passes the plant's messages into the run, and reconnects if the plant is lost. While it is
   * away, the controllers are down. They then restart, and know nothing until it has reported, so
   * no command can go out that rests on stale knowledge.
   */
  async #listen(): Promise<void> {
    const live = this.#live;
    const { signal } = this.#closing;
    const actors = this.#scenario.twin.actors.map(({ name }) => name);
    while (!signal.aborted) {
      const { control, first } = this.#session;
      try {
        for (let news = first; !signal.aborted; news = await control.next()) this.#receive(news);
      } catch (error) {
        if (!(error instanceof Unreachable)) throw error;
        if (signal.aborted) return;
        live.notify(`Lost the plant at ${this.#endpoint.name}: ${error.message}`);
        this.#activeStream = undefined;
        await live.between(() => actors.forEach((actor) => live.admit(crashOf(actor))));
        const session = await this.#open(signal, live.notify);
        live.notify('The plant is back. The controllers begin anew, from its report.');
        live.post(() => {
          this.#activeStream = session.control;
          for (const actor of actors) live.admit(restartOf(actor));
        });
      }
    }
  }

  #receive({ nowMicros, messages, tasks, workLeft }: ControlResponse): void {
    const live = this.#live;
    if (nowMicros < this.#plantMicros) {
      const times = `from ${formatClock(this.#plantMicros)} to ${formatClock(nowMicros)}`;
      throw this.#blame(`has set its clock back ${times}, as if it had been started anew`);
    }
    this.#plantMicros = nowMicros;
    live.clock.set(nowMicros);
    const letters = messages.map((message) => {
      try {
        return letterOf(message, this.#scenario.twin);
      } catch (error) {
        throw this.#blame(`has sent a message that cannot be used: ${messageOf(error)}`);
      }
    });
    const isNews = tasks.length > 0 || workLeft !== this.#workLeft;
    const report: PlantReported = { type: 'plantReported', workLeft: workLeft ?? null, tasks };
    this.#workLeft = workLeft;
    live.post(() => {
      for (const letter of letters) live.admit(letter);
      if (isNews) live.input(PLANT, report);
    });
  }

  #blame(fault: string): Error {
    return new EnvironmentError(`The plant at ${this.#endpoint.name} ${fault}.`);
  }
}

function crashOf(actor: string): Letter {
  const message: PlantFault = { type: CRASH, target: actor, forMicros: 0, factor: 1 };
  return { channel: 'fault', sender: '', recipient: actor, message };
}
