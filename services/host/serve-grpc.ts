import { status, type ServerDuplexStream } from '@grpc/grpc-js';
import type { Endpoint } from '../access/endpoint.ts';
import { listenGrpc } from '../links/grpc/server.ts';
import { SESSION } from '../links/grpc/service.ts';
import type { Host, HostListener } from './host.ts';

type Call = ServerDuplexStream<Uint8Array, Uint8Array>;

export async function serveGrpc(endpoint: Endpoint, host: Host): Promise<HostListener> {
  const service = {
    name: 'ControllerService',
    file: 'controller.proto',
    methods: { Session: SESSION },
    handlers: { Session: (call: Call) => serveSession(call, host) },
  };
  // The pings end the sessions of a run whose machine is gone.
  const pings = { 'grpc.keepalive_time_ms': 60_000, 'grpc.keepalive_timeout_ms': 600_000 };
  const listening = await listenGrpc(endpoint, [service], pings);
  return { ...listening, isConnected: true, failure: new Promise(() => {}) };
}

function serveSession(call: Call, host: Host): void {
  const refuse = (code: status, details: string): void =>
    void call.emit('error', { code, details });
  const session = host.openSession();
  let answering: Promise<void> | undefined;
  call.on('data', (request: Uint8Array) => {
    if (answering) {
      return refuse(status.INVALID_ARGUMENT, 'a request came before the last was answered');
    }
    answering = session.answer(request).then((response) => {
      answering = undefined;
      if (response) call.write(response);
      else refuse(status.INVALID_ARGUMENT, 'the request is out of sequence');
    });
  });
  // A client may close its half of the stream with its last request.
  call.on('end', () => void Promise.resolve(answering).then(() => call.end()));
  call.on('close', () => session.close());
}
