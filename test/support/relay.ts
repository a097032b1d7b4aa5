import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { onTestFinished } from 'vitest';

/** A cable to a server on loopback, which can be pulled. */
export async function relayTo(url) {
  const sockets = new Set();
  let isPulled = false;
  const server = createServer((near) => {
    if (isPulled) return near.destroy();
    const far = connect(Number(new URL(url).port), '127.0.0.1');
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from
        .on('error', () => {})
        .on('close', () => to.destroy())
        .pipe(to);
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const pull = () => {
    isPulled = true;
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(() => (pull(), void server.close()));
  return {
    url: url.replace(/\d+$/, server.address().port),
    pull,
    plugIn: () => (isPulled = false),
  };
}
