/** What all of Twinyard's gRPC servers have in common: TLS, the token, health and reflection. */
import {
  logVerbosity,
  Server,
  ServerCredentials,
  setLogVerbosity,
  status,
  type handleUnaryCall,
  type Metadata,
  type sendUnaryData,
  type ServerOptions,
  type ServiceDefinition,
} from '@grpc/grpc-js';
import { HealthImplementation } from 'grpc-health-check';
import { bearerCheck, readKeyFile, readKeyPair } from '../../access/credentials.ts';
import type { Endpoint, Listening } from '../../access/endpoint.ts';
import { EnvironmentError, messageOf } from '../../system/environment-error.ts';
import { reflection } from './reflection.ts';
import { CHANNEL_OPTIONS } from './service.ts';

export interface GrpcService {
  /**
   * The service's name within the package `twinyard.v1`. `file` is the .proto file that declares
   * it.
   */
  readonly name: string;
  readonly file: string;
  readonly methods: ServiceDefinition;
  readonly handlers: Readonly<Record<string, (call: never, callback: never) => void>>;
}

export class GrpcRefusal extends Error {
  readonly code: status;

  static of(error: unknown): GrpcRefusal {
    if (error instanceof GrpcRefusal) return error;
    const code = error instanceof EnvironmentError ? status.UNAVAILABLE : status.UNKNOWN;
    return new GrpcRefusal(code, messageOf(error));
  }

  constructor(code: status, message: string) {
    super(message);
    this.code = code;
  }
}

export function unary<Request, Response>(
  answer: (request: Request) => Promise<Response> | Response,
): handleUnaryCall<Request, Response> {
  return ({ request }, callback) => {
    Promise.resolve(request)
      .then(answer)
      .then(
        (response) => callback(null, response),
        (error: unknown) => callback(GrpcRefusal.of(error)),
      );
  };
}

export async function listenGrpc(
  endpoint: Endpoint,
  services: readonly GrpcService[],
  options: ServerOptions,
): Promise<Listening> {
  // gRPC's own log is off, as it would repeat the failure to bind that is reported below.
  if (!process.env.GRPC_VERBOSITY) setLogVerbosity(logVerbosity.NONE);
  const server = new Server({ ...CHANNEL_OPTIONS, ...options });
  const isAllowed = bearerCheck(endpoint);
  for (const { methods, handlers } of services) {
    const guarded = Object.entries(handlers).map(([name, handler]) => [
      name,
      guard(handler, isAllowed),
    ]);
    server.addService(methods, Object.fromEntries(guarded) as never);
  }
  const names = ['', ...services.map(({ name }) => `twinyard.v1.${name}`)];
  const health = Object.fromEntries(names.map((name) => [name, 'SERVING' as const]));
  new HealthImplementation(health).addToServer(server);
  reflection(services.map(({ file }) => file)).addToServer(server);

  const [address] = endpoint.addresses as [string];
  const security = securityOf(endpoint);
  const port = await new Promise<number>((resolve, reject) => {
    server.bindAsync(address, security, (error, bound) => {
      if (error) reject(new EnvironmentError(`Cannot listen on ${address}: ${error.message}`));
      else resolve(bound);
    });
  });
  return {
    name: endpoint.name.replace(/\d+$/, String(port)),
    close: () => Promise.resolve(server.forceShutdown()),
  };
}

type AnyCall = NodeJS.EventEmitter & { readonly metadata: Metadata };

function guard(
  handler: GrpcService['handlers'][string],
  isAllowed: (authorization: unknown) => boolean,
): (call: AnyCall, callback?: sendUnaryData<unknown>) => void {
  return (call, callback) => {
    if (isAllowed(call.metadata.get('authorization')[0])) {
      return handler(call as never, callback as never);
    }
    const cause = 'the token is missing or wrong. Set TWINYARD_TOKEN.';
    const refusal = new GrpcRefusal(status.UNAUTHENTICATED, cause);
    if (callback) callback(refusal);
    else call.emit('error', refusal);
  };
}

function securityOf(endpoint: Endpoint): ServerCredentials {
  if (!endpoint.isEncrypted) return ServerCredentials.createInsecure();
  const { cert, key } = readKeyPair(endpoint);
  const ca = readKeyFile(endpoint.ca);
  return ServerCredentials.createSsl(ca ?? null, [{ cert_chain: cert, private_key: key }], !!ca);
}
