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
  /** The browse names that lead to the object from `Objects`, with its own name last. */
  readonly path: readonly string[];
  /** The object's methods and variables, keyed by browse name. */
  readonly parts: Map<string, NodeId>;
}

export interface MachineNodes {
  readonly receiver: BrowsedObject;
  /** The machine's job response provider, or `undefined` if it has none. */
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

/**
 * Returns the nodes of each machine that has a receiver, keyed by the machine's name. A receiver
 * belongs to the last machine that is named in its browse path.
 */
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
