/** A session with one OPC UA server that has machines. */
import {
  AttributeIds,
  DataType,
  makeNodeId,
  MessageSecurityMode,
  OPCUAClient,
  SecurityPolicy,
  UserTokenType,
  VariantArrayType,
  type CallMethodResult,
  type ClientSession,
  type NodeId,
  type VariantLike,
} from 'node-opcua';
import { secretOf } from '../../access/credentials.ts';
import type { Via } from '../../access/endpoint.ts';
import { Unreachable } from '../../live/patience.ts';
import { EnvironmentError, messageOf } from '../../system/environment-error.ts';
import { InputError } from '../../text/errors.ts';
import { formatDuration } from '../../text/format.ts';
import { RETURN_BITS, type JobOrder } from '../job.ts';
import type { JobState, JobOrderMethod } from '../statechart.ts';
import { machinesAmong, objectsIn, type BrowsedObject, type MachineNodes } from './discover.ts';
import type { Security } from './security.ts';
import {
  NAMESPACE,
  NODES,
  orderStructure,
  readState,
  type OrderAndState,
  type StateStructure,
} from './structures.ts';

/** Matches the errors of authentication and security, which no retry would cure. */
const FINAL =
  /BadUserAccessDenied|BadIdentityToken|BadCertificate|BadSecurity|user token policy|Cannot find an Endpoint|not trusted/i;

export interface MethodReply {
  /** The name of the call's OPC UA status code, such as `Good`. */
  readonly status: string;
  readonly returnStatus: number | undefined;
}

export class MachineClient {
  readonly url: string;
  machines = new Map<string, MachineNodes>();
  /** The speed of the server's clock if the server is `twinyard serve`, and else `undefined`. */
  speed: number | undefined;
  readonly #client: OPCUAClient;
  readonly #timeoutMillis: number;
  #session!: ClientSession;
  #namespace = -1;

  static async open(
    url: string,
    endpoint: Via,
    security: Security,
    names: ReadonlySet<string>,
  ): Promise<MachineClient> {
    if (endpoint.isEncrypted && !(endpoint.ca && endpoint.cert)) {
      throw new InputError(
        'For OPC UA, plant.endpoint needs all of `ca`, `cert` and `key`, or none.',
      );
    }
    const client = new MachineClient(url, endpoint, security);
    try {
      await client.#inTime(client.#enter(endpoint, names), 3);
      return client;
    } catch (error) {
      await client.close();
      throw error;
    }
  }

  private constructor(url: string, { isEncrypted, timeoutMillis }: Via, security: Security) {
    this.url = url;
    this.#timeoutMillis = timeoutMillis;
    this.#client = OPCUAClient.create({
      ...security.files,
      applicationName: 'Twinyard',
      applicationUri: security.applicationUri ?? 'urn:twinyard:controllers',
      clientCertificateManager: security.manager,
      securityMode: isEncrypted ? MessageSecurityMode.SignAndEncrypt : MessageSecurityMode.None,
      securityPolicy: isEncrypted ? SecurityPolicy.Basic256Sha256 : SecurityPolicy.None,
      // A server behind a forwarded port knows itself by another name.
      endpointMustExist: false,
      // On a reconnect node-opcua would resend pending calls. The driver reads the jobs first.
      connectionStrategy: { maxRetry: 0 },
      keepSessionAlive: true,
    });
  }

  /**
   * Reads the job list of each machine, in the order given. Each map is keyed by job order ID, and
   * holds `undefined` for a state that is not one of the standard's.
   */
  async jobsOf(machines: readonly string[]): Promise<Map<string, JobState | undefined>[]> {
    const nodes = machines.map((name) => ({
      nodeId: this.machines.get(name)!.receiver.parts.get('JobOrderList')!,
      attributeId: AttributeIds.Value,
    }));
    const values = await this.#inTime(this.#session.read(nodes));
    return values.map(({ statusCode, value }, index) => {
      if (statusCode.isBad()) {
        throw new Unreachable(`the job list of ${machines[index]} is ${statusCode.name}`);
      }
      const list = [(value.value as OrderAndState[] | null) ?? []].flat();
      return new Map(
        list.map(({ jobOrder, state }) => [jobOrder?.jobOrderID ?? '', readState(state)]),
      );
    });
  }

  /**
   * Reads a job's state from its job response. Returns `undefined` if the machine has no response
   * provider, or no response for that job.
   */
  async stateOf(machine: string, id: string): Promise<JobState | undefined> {
    const { provider } = this.machines.get(machine)!;
    if (!provider) return undefined;
    const { outputArguments } = await this.#call(provider, 'RequestJobResponseByJobOrderID', [
      text(id),
    ]);
    return readState(
      (outputArguments?.[0]?.value as { jobState?: StateStructure[] } | null)?.jobState,
    );
  }

  async call(
    machine: string,
    method: JobOrderMethod,
    subject: JobOrder | string,
  ): Promise<MethodReply> {
    const { receiver } = this.machines.get(machine)!;
    if (!receiver.parts.has(method)) return { status: 'BadMethodInvalid', returnStatus: undefined };
    const first = typeof subject === 'string' ? text(subject) : await this.#structureOf(subject);
    const comment = {
      dataType: DataType.LocalizedText,
      arrayType: VariantArrayType.Array,
      value: [],
    };
    const { statusCode, outputArguments } = await this.#call(receiver, method, [first, comment]);
    const value = outputArguments?.[0]?.value as [high: number, low: number] | number | undefined;
    return {
      status: statusCode.name,
      returnStatus: Array.isArray(value) ? value[0] * 2 ** 32 + value[1] : value,
    };
  }

  async close(): Promise<void> {
    await this.#inTime(this.#client.disconnect(), 0.1).catch(() => {});
  }

  async #enter(endpoint: Via, names: ReadonlySet<string>): Promise<void> {
    const password = secretOf(endpoint);
    await this.#client.connect(this.url);
    this.#session = await this.#client.createSession(
      password === undefined
        ? { type: UserTokenType.Anonymous }
        : { type: UserTokenType.UserName, userName: endpoint.user ?? 'twinyard', password },
    );
    this.#namespace = (await this.#session.readNamespaceArray()).indexOf(NAMESPACE);
    if (this.#namespace < 0) {
      throw new EnvironmentError(
        `The server at ${this.url} lacks the namespace of Job Control 2.0, ${NAMESPACE}.`,
      );
    }
    const objects = await objectsIn(this.#session);
    const nodeId = objects.find(({ path }) => path.join() === 'Twinyard')?.parts.get('Speed');
    const speed: unknown =
      nodeId && (await this.#session.read({ nodeId, attributeId: AttributeIds.Value })).value.value;
    this.machines = machinesAmong(objects, names);
    this.speed = typeof speed === 'number' && speed > 0 ? speed : undefined;
    // The first use has the client read the server's data types, which must not hold up the first
    // job.
    await this.#session.constructExtensionObject(this.#orderType(), {});
  }

  #orderType(): NodeId {
    return makeNodeId(NODES.jobOrder, this.#namespace);
  }

  async #structureOf(order: JobOrder): Promise<VariantLike> {
    const fields = orderStructure(order) as Record<string, unknown>;
    const value = await this.#inTime(
      this.#session.constructExtensionObject(this.#orderType(), fields),
    );
    return { dataType: DataType.ExtensionObject, value };
  }

  #call(
    object: BrowsedObject,
    method: string,
    inputArguments: VariantLike[],
  ): Promise<CallMethodResult> {
    return this.#inTime(
      this.#session.call({
        objectId: object.id,
        methodId: object.parts.get(method)!,
        inputArguments,
      }),
    );
  }

  async #inTime<Result>(promise: Promise<Result>, timeouts = 1): Promise<Result> {
    const millis = this.#timeoutMillis * timeouts;
    let timer: NodeJS.Timeout | undefined;
    const overdue = new Promise<never>((_, reject) => {
      timer = setTimeout(
        () => reject(new Error(`no answer in ${formatDuration(millis / 1000)}`)),
        millis,
      );
    });
    try {
      return await Promise.race([promise, overdue]);
    } catch (error) {
      if (error instanceof EnvironmentError) throw error;
      const cause = messageOf(error)
        .replace(/\s+/g, ' ')
        .replace(/^The connection .*Err = \((.*)\)$/, '$1')
        .trim();
      throw FINAL.test(cause)
        ? new EnvironmentError(`No session with ${this.url}: ${cause}`)
        : new Unreachable(cause);
    } finally {
      clearTimeout(timer);
    }
  }
}

export function describeReply({ status, returnStatus }: MethodReply): string {
  const names = Object.entries(RETURN_BITS).filter(
    ([, bit]) => Math.floor((returnStatus ?? 0) / 2 ** bit) % 2 === 1,
  );
  const meaning = names.length > 0 ? ` (${names.map(([name]) => name).join(', ')})` : '';
  return returnStatus === undefined
    ? status
    : `${status}, with the ReturnStatus ${returnStatus}${meaning}`;
}

function text(value: string): VariantLike {
  return { dataType: DataType.String, value };
}
