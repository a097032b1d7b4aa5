import { once } from 'node:events';
import { createServer } from 'node:net';
import { skipIfQuick } from './quick.ts';

/** A loopback port that nothing listens on. */
export async function freePort() {
  skipIfQuick();
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}
