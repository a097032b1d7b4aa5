/** Programs that run beside a benchmark. */
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';

const stops: (() => void)[] = [];

/** Resolves with the group of the first line that matches. */
export function start(program: string, args: readonly string[], pattern: RegExp): Promise<string> {
  const child = spawn(program, args);
  stops.push(() => child.kill('SIGKILL'));
  return new Promise((resolve, reject) => {
    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input }).on('line', (line) => {
        const match = pattern.exec(line);
        if (match) resolve(match[1]!);
      });
    }
    child.on('error', reject).on('exit', () => reject(new Error(`${program} has ended.`)));
  });
}

/** The `nats-server` on PATH. Resolves with its URL. */
export async function startBroker(...args: string[]): Promise<string> {
  const loopback = ['-a', '127.0.0.1', '-p', '-1'];
  return `nats://${await start('nats-server', [...loopback, ...args], /connections on (\S+)/)}`;
}

export function stopAll(): void {
  for (const stop of stops.splice(0)) stop();
}
