/** Puts a job order receiver and its response provider into an address space. */
import {
  BinaryStream,
  DataType,
  StatusCodes,
  VariantArrayType,
  Variant,
  coerceUInt64,
  type CallMethodResultOptions,
  type ExtensionObject,
  type IAddressSpace,
  type UADataType,
  type UAObject,
  type UAObjectType,
  type UAVariable,
  type VariantLike,
} from 'node-opcua';
import { type JobRefusal } from '../../scenario/job-order-handler.ts';
import { messageOf } from '../../system/environment-error.ts';
import {
  invalid,
  orderNamed,
  returnStatusOf,
  unable,
  unknown,
  type Job,
  type JobOrder,
} from '../job.ts';
import type { RateLimit } from '../rate-limit.ts';
import type { ReceiverAccess } from '../receiver-access.ts';
import { MAX_JOBS, type Receiver } from '../receiver.ts';
import { METHODS, takesOrder } from '../statechart.ts';
import {
  NAMESPACE,
  NODES,
  orderStructure,
  readOrder,
  readState,
  responseStructure,
  stateStructure,
  type OrderStructure,
  type StateStructure,
} from './structures.ts';

interface Reply {
  readonly refusal?: JobRefusal | undefined;
  readonly results?: readonly VariantLike[];
}

export class JobControl {
  readonly #space: IAddressSpace;
  readonly #namespace: number;
  readonly #eventType: UAObjectType;
  readonly #rate: RateLimit;
  readonly #log: (line: string) => void;

  constructor(space: IAddressSpace, rate: RateLimit, log: (line: string) => void) {
    this.#space = space;
    this.#namespace = space.getNamespaceIndex(NAMESPACE);
    this.#rate = rate;
    this.#log = log;
    this.#eventType = this.#node(NODES.eventType);
  }

  /**
   * Adds a receiver and a response provider to `owner`, with the names that OPC 40001-3 gives them
   * in a machine.
   */
  addTo(owner: UAObject, access: ReceiverAccess): void {
    const add = (type: number, name: string, optionals: readonly string[]): UAObject =>
      this.#node<UAObjectType>(type).instantiate({
        browseName: name,
        nodeId: `s=${owner.nodeId.value as string}.${name}`,
        componentOf: owner,
        optionals: [...optionals],
        notifierOf: owner,
        eventNotifier: 1,
      });
    const receiver = add(NODES.receiverType, 'JobOrderControl', METHODS);
    const provider = add(NODES.providerType, 'JobOrderResults', ['JobOrderResponseList']);
    this.#bindReceiver(receiver, access);
    this.#bindProvider(provider, access);
    access.watch((job) => {
      if (job.state === 'Removed') return;
      provider.raiseEvent(this.#eventType, {
        message: {
          dataType: DataType.LocalizedText,
          value: { text: `${job.order.id} is ${job.state}` },
        },
        severity: { dataType: DataType.UInt16, value: 100 },
        jobOrder: scalar(this.#order(job.order)),
        jobResponse: scalar(this.#make(NODES.jobResponse, responseStructure(job))),
        jobState: list([this.#make(NODES.state, stateStructure(job.state))]),
      });
    });
  }

  #bindReceiver(object: UAObject, access: ReceiverAccess): void {
    for (const method of METHODS) {
      this.#bind(object, method, access, [], (receiver, value) => ({
        refusal: receiver.call(
          method,
          takesOrder(method) ? this.#read(value) : orderNamed((value as string | null) ?? ''),
        ),
      }));
    }
    const { jobs, handler } = access.receiver;
    const { materials = [], equipment = [], workMasters = [] } = handler.catalogue ?? {};
    const texts = (value: readonly string[]): VariantLike => list(value, DataType.String);
    show(object, {
      JobOrderList: () =>
        list(
          [...jobs.values()].map(({ order, state }) =>
            this.#make(NODES.orderAndState, {
              jobOrder: this.#order(order),
              state: [stateStructure(state)],
            }),
          ),
        ),
      WorkMaster: () => list(workMasters.map((ID) => this.#make(NODES.workMaster, { ID }))),
      MaterialDefinitionID: () => texts(materials),
      EquipmentID: () => texts(equipment),
      MaterialClassID: () => texts([]),
      PersonnelID: () => texts([]),
      PhysicalAssetID: () => texts([]),
      MaxDownloadableJobOrders: () => ({ dataType: DataType.UInt16, value: MAX_JOBS }),
    });
  }

  #bindProvider(object: UAObject, access: ReceiverAccess): void {
    const responseOf = (job: Job): ExtensionObject =>
      this.#make(NODES.jobResponse, responseStructure(job));
    show(object, {
      JobOrderResponseList: () => list([...access.receiver.jobs.values()].map(responseOf)),
    });
    this.#bind(object, 'RequestJobResponseByJobOrderID', access, [scalar(null)], ({ jobs }, id) => {
      const job = jobs.get(id as string);
      return job
        ? { results: [scalar(responseOf(job))] }
        : { refusal: unknown((id as string | null) ?? '') };
    });
    this.#bind(
      object,
      'RequestJobResponseByJobOrderState',
      access,
      [list([])],
      ({ jobs }, states) => {
        const state = readState(states as StateStructure[] | null);
        if (!state) return { refusal: invalid('The query names none of the six states.') };
        return {
          results: [list([...jobs.values()].filter((job) => job.state === state).map(responseOf))],
        };
      },
    );
  }

  /**
   * Binds an OPC UA method to `work`. The standard has no place for the cause of a refusal, so a
   * receiver's method logs the cause and raises it as an event.
   */
  #bind(
    object: UAObject,
    name: string,
    access: ReceiverAccess,
    blanks: readonly VariantLike[],
    work: (receiver: Receiver, argument: unknown) => Reply,
  ): void {
    // eslint-disable-next-line @typescript-eslint/no-unused-vars -- node-opcua counts the parameters
    const call = async ([first]: Variant[], _: unknown): Promise<CallMethodResultOptions> => {
      if (!this.#rate.allows()) return { statusCode: StatusCodes.BadTooManyOperations };
      const { refusal, results = blanks }: Reply = await access
        .transact((receiver) => work(receiver, first?.value))
        .catch((error: unknown) => ({ refusal: unable(messageOf(error)) }));
      if (refusal && blanks.length === 0) {
        const text = `${name} is refused: ${refusal.cause}`;
        this.#log(text);
        object.raiseEvent('BaseEventType', {
          message: { dataType: DataType.LocalizedText, value: { text } },
          severity: { dataType: DataType.UInt16, value: 500 },
        });
      }
      const value = coerceUInt64(returnStatusOf(refusal));
      return {
        statusCode: refusal ? StatusCodes.Uncertain : StatusCodes.Good,
        outputArguments: [
          ...results,
          { dataType: DataType.UInt64, arrayType: VariantArrayType.Scalar, value },
        ],
      };
    };
    object.getMethodByName(name)!.bindMethod(call);
  }

  /**
   * Reads a job order from a method's argument. The encoded bytes are kept in `source`, so that the
   * job list shows all that was sent, and not only what the twin uses.
   */
  #read(value: unknown): JobOrder {
    const structure = value as (ExtensionObject & OrderStructure) | null;
    if (structure?.jobOrderID === undefined) return orderNamed('');
    const stream = new BinaryStream(structure.binaryStoreSize());
    structure.encode(stream);
    return { ...readOrder(structure), source: { opcua: stream.buffer.toString('base64') } };
  }

  #order(order: JobOrder): ExtensionObject {
    const { opcua } = order.source ?? {};
    const structure = this.#make(NODES.jobOrder, opcua ? {} : orderStructure(order));
    if (opcua) structure.decode(new BinaryStream(Buffer.from(opcua, 'base64')));
    return structure;
  }

  #make(type: number, fields: object): ExtensionObject {
    return this.#space.constructExtensionObject(
      this.#node<UADataType>(type),
      fields as Record<string, unknown>,
    );
  }

  #node<Node>(number: number): Node {
    return this.#space.findNode(`ns=${this.#namespace};i=${number}`) as Node;
  }
}

/** Binds an object's variables, by name, to functions that compute the value on each read. */
function show(object: UAObject, values: Readonly<Record<string, () => VariantLike>>): void {
  for (const [name, valueOf] of Object.entries(values)) {
    const variable = object.getChildByName(name) as UAVariable;
    variable.minimumSamplingInterval = 100;
    variable.bindVariable({ get: () => new Variant(valueOf()) }, true);
  }
}

function scalar(value: ExtensionObject | null): Variant {
  return new Variant({ dataType: DataType.ExtensionObject, value });
}

function list(value: readonly unknown[], dataType = DataType.ExtensionObject): Variant {
  return new Variant({ dataType, arrayType: VariantArrayType.Array, value });
}
