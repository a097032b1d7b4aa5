/** The server's side of plant.proto: the simulated plant, for controllers in another process. */
import { status, type ServerDuplexStream } from '@grpc/grpc-js';
import type {
  ControlRequest,
  ControlResponse,
  FinishedTask,
  GetStateRequest,
  GetStateResponse,
  Hello,
  PlantCommand,
  PlantMessage,
} from '../../../proto/twinyard/v1/plant.ts';
import type { Draft } from '../../codec/message-format.ts';
import { GrpcRefusal, unary, type GrpcService } from '../../links/grpc/server.ts';
import { bytesOf } from '../../links/wire.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { messageOf } from '../../system/environment-error.ts';
import { formatClock, quote } from '../../text/format.ts';
import { BarePlant } from '../bare-plant.ts';
import { stateOf } from '../state-of.ts';
import { PLANT_PROTOCOL_VERSION, PLANT_SERVICE } from './plant-service.ts';

const HEARTBEAT_MILLIS = 500;
/** A client that leaves more responses than this unread is cut off. It may reconnect. */
const MAX_UNREAD = 100_000;

type Call = ServerDuplexStream<ControlRequest, Draft<ControlResponse>>;
type TwinState = (inFull: boolean) => Promise<Draft<GetStateResponse>>;

/**
 * Serves a simulated plant over gRPC. The plant starts with the first hello, and starts afresh
 * after a client has finished with it.
 */
export class PlantServer {
  readonly #scenario: Scenario;
  readonly #speed: number;
  readonly #log: (line: string) => void;
  #plant: BarePlant | undefined;
  #client: { readonly run: string; readonly call: Call } | undefined;
  #lastRun = '';
  readonly #messages: PlantMessage[] = [];
  readonly #tasks: FinishedTask[] = [];
  #sentMillis = 0;

  constructor(scenario: Scenario, speed: number, log: (line: string) => void) {
    this.#scenario = scenario;
    this.#speed = speed;
    this.#log = log;
  }

  /**
   * Returns the gRPC service. While no outside controllers have started a plant, GetState is
   * answered by `twinState`.
   */
  service(twinState: TwinState): GrpcService {
    const getState = async ({ inFull }: GetStateRequest): ReturnType<TwinState> => {
      const plant = this.#plant;
      return plant
        ? stateOf(this.#scenario, inFull, plant.state, plant.nowMicros)
        : twinState(inFull);
    };
    return {
      name: 'PlantService',
      file: 'plant.proto',
      methods: PLANT_SERVICE,
      handlers: { Control: (call: Call) => this.#serve(call), GetState: unary(getState) },
    };
  }

  close(): void {
    this.#plant?.clock.wake();
    this.#plant = undefined;
  }

  #serve(call: Call): void {
    const isClient = (): boolean => this.#client?.call === call;
    call.on('data', ({ hello, commands }: ControlRequest) => {
      try {
        if (isClient()) this.#carryOut(commands);
        else if (hello) this.#welcome(call, hello);
        else throw new GrpcRefusal(status.INVALID_ARGUMENT, 'the stream must begin with a hello');
      } catch (error) {
        this.#cutOff(call, error);
      }
    });
    call.on('end', () => {
      // A broken stream also emits `end`, and is marked as cancelled only a moment later.
      setTimeout(() => {
        if (isClient() && !call.cancelled) this.close();
        if (isClient()) this.#client = undefined;
        call.end();
      }, 10);
    });
    call.on('cancelled', () => {
      if (isClient()) this.#client = undefined;
    });
  }

  #welcome(call: Call, { protocolVersion, kind, run }: Hello): void {
    const { kindName } = this.#scenario;
    if (protocolVersion !== PLANT_PROTOCOL_VERSION || kind !== kindName) {
      const own = `this is a ${kindName} that speaks version ${PLANT_PROTOCOL_VERSION}`;
      throw new GrpcRefusal(
        status.INVALID_ARGUMENT,
        `${own}, not a ${quote(kind)} of version ${protocolVersion}`,
      );
    }
    if (this.#client && this.#client.run !== run) {
      throw new GrpcRefusal(status.FAILED_PRECONDITION, 'another run controls the plant');
    }
    if (this.#client) {
      this.#cutOff(this.#client.call, new GrpcRefusal(status.ABORTED, 'the run has a new stream'));
    }
    const isSpent = this.#plant !== undefined && this.#plant.workLeft <= 0 && run !== this.#lastRun;
    if (this.#plant && !isSpent) this.#advance(this.#plant);
    else void this.#keepRunning((this.#plant = new BarePlant(this.#scenario, this.#speed)));
    [this.#client, this.#lastRun] = [{ run, call }, run];
    this.#log(`Controllers have joined the plant at ${formatClock(this.#plant.nowMicros)}.`);
    this.#sendUpdate(this.#plant, { welcome: { protocolVersion, kind, speed: this.#speed } });
  }

  #carryOut(commands: readonly PlantCommand[]): void {
    const plant = this.#plant!;
    const { protocol } = this.#scenario.twin;
    plant.catchUp();
    for (const { actor, command: bytes } of commands) {
      let command;
      try {
        command = protocol.command.roundTrip(protocol.command.decode(bytes));
      } catch (error) {
        throw new GrpcRefusal(
          status.INVALID_ARGUMENT,
          `a command cannot be read: ${messageOf(error)}`,
        );
      }
      const reason = plant.command(command);
      if (reason === undefined) continue;
      this.#gather(plant);
      this.#messages.push({ actor, refused: bytes, reason });
    }
    this.#advance(plant);
  }

  async #keepRunning(plant: BarePlant): Promise<void> {
    try {
      for (;;) {
        await plant.clock.waitUntil(plant.workLeft > 0 ? plant.nextMicros : Infinity);
        if (this.#plant !== plant) return;
        this.#advance(plant);
      }
    } catch (error) {
      this.#log(`The plant has failed: ${messageOf(error)}`);
      if (this.#client) this.#cutOff(this.#client.call, error);
      this.close();
    }
  }

  #advance(plant: BarePlant): void {
    plant.catchUp();
    this.#sendUpdate(plant, {});
  }

  #gather(plant: BarePlant): void {
    const { observations, tasks } = plant.takeNews();
    const { observation: codec } = this.#scenario.twin.protocol;
    for (const { actor, message } of observations) {
      this.#messages.push({ actor, observation: bytesOf(codec, message), reason: '' });
    }
    for (const task of tasks) this.#tasks.push(task);
  }

  /**
   * Sends the client new messages and tasks, or a heartbeat. With no client, they are discarded.
   */
  #sendUpdate(plant: BarePlant, { welcome }: Draft<ControlResponse>): void {
    this.#gather(plant);
    const [messages, tasks] = [this.#messages.splice(0), this.#tasks.splice(0)];
    const call = this.#client?.call;
    const isDue = performance.now() - this.#sentMillis > HEARTBEAT_MILLIS;
    if (!call || !(welcome ?? (isDue || messages.length + tasks.length > 0))) return;
    const { nowMicros, workLeft } = plant;
    this.#sentMillis = performance.now();
    call.write({
      welcome,
      nowMicros,
      messages,
      tasks,
      workLeft: workLeft < Infinity ? workLeft : undefined,
    });
    if (call.writableLength > MAX_UNREAD) {
      this.#cutOff(call, new GrpcRefusal(status.RESOURCE_EXHAUSTED, 'the client does not read'));
    }
  }

  #cutOff(call: Call, error: unknown): void {
    if (this.#client?.call === call) this.#client = undefined;
    call.removeAllListeners('data').emit('error', GrpcRefusal.of(error));
  }
}
