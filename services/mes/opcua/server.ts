/**
 * The OPC UA server. It offers the twin's receiver as `Objects/Twinyard`, and each simulated
 * machine's under `Objects/Machines`.
 */
import {
  DataType,
  MessageSecurityMode,
  nodesets,
  OPCUAServer,
  SecurityPolicy,
  StatusCodes,
  type UAObject,
} from 'node-opcua';
import { secretOf, tokenCheck } from '../../access/credentials.ts';
import { hostOf, portOf, type Endpoint, type Listening } from '../../access/endpoint.ts';
import { EnvironmentError, messageOf } from '../../system/environment-error.ts';
import { readManifest } from '../../system/package-root.ts';
import type { RateLimit } from '../rate-limit.ts';
import type { ReceiverAccess } from '../receiver-access.ts';
import { JobControl } from './job-control.ts';
import { securityOf } from './security.ts';

export interface OpcuaServerContents {
  readonly twin: ReceiverAccess;
  readonly machines: ReadonlyMap<string, ReceiverAccess>;
  readonly speed: number;
  readonly rate: RateLimit;
  readonly log: (line: string) => void;
}

/**
 * Sets up an OPC UA server that does not listen yet. Loading the nodesets takes seconds, so it is
 * done before the twin's clock starts.
 */
export async function prepareOpcua(endpoint: Endpoint): Promise<{
  listen(offer: OpcuaServerContents): Promise<Listening>;
  close(): Promise<void>;
}> {
  const [address] = endpoint.addresses as [string];
  const host = hostOf(address);
  const { isEncrypted } = endpoint;
  const security = await securityOf(endpoint);
  const isToken = tokenCheck(endpoint);
  const { applicationUri = 'urn:twinyard:twin' } = security;
  const server = new OPCUAServer({
    ...security.files,
    host,
    ...(!['0.0.0.0', '::'].includes(host) && { hostname: host }),
    port: portOf(address),
    nodeset_filename: [nodesets.standard, nodesets.isa95JobControl],
    serverCertificateManager: security.manager,
    userCertificateManager: security.manager,
    securityModes: [isEncrypted ? MessageSecurityMode.SignAndEncrypt : MessageSecurityMode.None],
    securityPolicies: isEncrypted
      ? [SecurityPolicy.Basic256Sha256]
      : [SecurityPolicy.None, SecurityPolicy.Basic256Sha256],
    allowAnonymous: secretOf(endpoint) === undefined,
    userManager: { isValidUser: (_: string, password: string) => isToken(password) },
    serverInfo: {
      applicationUri,
      productUri: 'urn:twinyard',
      applicationName: { text: 'Twinyard' },
    },
    buildInfo: { productName: 'Twinyard', softwareVersion: readManifest().version },
    serverCapabilities: { maxSessions: 100 },
    maxConnectionsPerEndpoint: 100,
  });
  // A user certificate would let in anybody whom the manager trusts, and without a `ca` that is
  // all.
  Object.assign(server, { isValidX509IdentityToken: refuseCertificate });
  await server.initialize();

  return {
    async listen(offer) {
      populateAddressSpace(server, offer);
      await server.start().catch((error: unknown) => {
        throw new EnvironmentError(`Cannot listen on ${address}: ${messageOf(error)}`);
      });
      const port = new URL(server.getEndpointUrl()).port;
      return {
        name: `opc.tcp://${address.replace(/\d+$/, port)}`,
        close: () => server.shutdown(0),
      };
    },
    close: () => security.close(),
  };
}

function refuseCertificate(...args: unknown[]): void {
  (args.at(-1) as (error: null, status: unknown) => void)(
    null,
    StatusCodes.BadIdentityTokenRejected,
  );
}

function populateAddressSpace(
  server: OPCUAServer,
  { twin, machines, speed, rate, log }: OpcuaServerContents,
): void {
  const space = server.engine.addressSpace!;
  const own = space.getOwnNamespace();
  const { objects } = space.rootFolder;
  const control = new JobControl(space, rate, log);
  const add = (id: string, name: string, parent: UAObject, access: ReceiverAccess): UAObject => {
    const browseName = { name, namespaceIndex: own.index };
    const place = { organizedBy: parent, notifierOf: objects.server, eventNotifier: 1 };
    const object = own.addObject({ nodeId: `s=${id}`, browseName, ...place });
    control.addTo(object, access);
    return object;
  };
  own.addVariable({
    propertyOf: add('Twinyard', 'Twinyard', objects, twin),
    nodeId: 's=Twinyard.Speed',
    browseName: 'Speed',
    dataType: 'Double',
    accessLevel: 'CurrentRead',
    value: { dataType: DataType.Double, value: speed },
  });
  if (machines.size === 0) return;
  const folder = own.addFolder(objects, { nodeId: 's=Machines', browseName: 'Machines' });
  for (const [name, access] of machines) add(`Machines.${name}`, name, folder, access);
}
