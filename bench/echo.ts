/** Sends back what it gets, over the broker that is named and over gRPC. */
import { Server, ServerCredentials, type ServerDuplexStream } from '@grpc/grpc-js';
import { connect } from '@nats-io/transport-node';
import { SESSION } from '../services/links/grpc/service.ts';

const connection = await connect({ servers: process.argv[2] });
connection.subscribe('echo', { callback: (_, message) => void message.respond(message.data) });
await connection.flush();

function echo(call: ServerDuplexStream<Uint8Array, Uint8Array>): void {
  call.on('data', (bytes: Uint8Array) => call.write(bytes)).on('end', () => call.end());
}

const server = new Server();
server.addService({ Session: SESSION }, { Session: echo });
server.bindAsync('127.0.0.1:0', ServerCredentials.createInsecure(), (_, port) => {
  console.log(`Echoing on 127.0.0.1:${port}`);
});
