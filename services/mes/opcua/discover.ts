/** Finds the job order receivers in a server, wherever it has put them. */
import {
  BrowseDirection,
  browseAll,
  NodeClass,
  ObjectIds,
  resolveNodeId,
  type ClientSession,
  type NodeId,
} from 'node-opcua';

const MAX_DEPTH = 8;
const MAX_OBJECTS = 50_000;
const BATCH = 100;

export interface BrowsedObject {
  readonly id: NodeId;
  /** The browse names that lead to it from `Objects`, its own last. */
  readonly path: readonly string[];
  /** Its methods and variables, by name. */
  readonly parts: Map<string, NodeId>;
}

export interface MachineNodes {
  readonly receiver: BrowsedObject;
  /** The nearest object that answers for job responses. */
  readonly provider: BrowsedObject | undefined;
}

export async function objectsIn(session: ClientSession): Promise<BrowsedObject[]> {
  const seen = new Set([resolveNodeId(ObjectIds.Server).toString()]);
  const found: BrowsedObject[] = [
    { id: resolveNodeId(ObjectIds.ObjectsFolder), path: [], parts: new Map() },
  ];
  for (let next = 0; next < found.length;) {
    const batch = found.slice(next, next + BATCH);
    next += batch.length;
    const results = await browseAll(
      session,
      batch.map(({ id: nodeId }) => ({
        nodeId,
        browseDirection: BrowseDirection.Forward,
        referenceTypeId: 'HierarchicalReferences',
        includeSubtypes: true,
        resultMask: 63,
      })),
    );
    batch.forEach(({ path, parts }, index) => {
      for (const { nodeId: id, browseName, nodeClass } of results[index]!.references ?? []) {
        const name = browseName.name ?? '';
        if (NodeClass[nodeClass] !== 'Object') parts.set(name, id);
        else if (path.length < MAX_DEPTH && seen.size < MAX_OBJECTS && !seen.has(id.toString())) {
          seen.add(id.toString());
          found.push({ id, path: [...path, name], parts: new Map() });
        }
      }
    });
  }
  return found;
}

/** A receiver is of the machine that it is named for, or else the nearest object above it. */
export function machinesAmong(
  objects: readonly BrowsedObject[],
  names: ReadonlySet<string>,
): Map<string, MachineNodes> {
  const machineOf = ({ path }: BrowsedObject): string | undefined =>
    path.findLast((name) => names.has(name));
  const having = (part: string): BrowsedObject[] => objects.filter(({ parts }) => parts.has(part));
  const providers = new Map(
    having('RequestJobResponseByJobOrderID').map((each) => [machineOf(each), each]),
  );
  const isTwin = ({ path }: BrowsedObject): boolean => path[0] === 'Twinyard';
  return new Map(
    having('JobOrderList').flatMap((receiver) => {
      const name = isTwin(receiver) ? undefined : machineOf(receiver);
      return name === undefined
        ? []
        : [[name, { receiver, provider: providers.get(name) }] as const];
    }),
  );
}
