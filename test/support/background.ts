/** Programs that run beside a test, and end with it. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, vi } from 'vitest';
import { CLI } from './cli.ts';
import { skipIfQuick } from './quick.ts';

export function background(program, args, { cwd, env } = {}) {
  skipIfQuick();
  const child = spawn(program, args, { cwd, env: { ...process.env, ...env } });
  const text = { stdout: '', stderr: '' };
  for (const name of Object.keys(text)) child[name].on('data', (part) => (text[name] += part));
  const ended = once(child, 'close').then(([status]) => ({ status, ...text }));
  const output = () => text.stdout + text.stderr;
  const kill = () => (child.kill('SIGKILL'), ended);
  onTestFinished(kill);
  return {
    ended,
    output,
    kill,
    signal: (name) => child.kill(name),
    /** Resolves with the match. */
    async says(pattern) {
      await vi.waitFor(() => expect(output()).toMatch(pattern), { timeout: 60_000, interval: 10 });
      return output().match(pattern);
    },
  };
}

export const twinyardInBackground = (args, options?) =>
  background(process.execPath, [CLI, ...args], options);

/** A `twinyard host`, once it serves. */
export async function startHost(args, options?) {
  const host = twinyardInBackground(['host', ...args], options);
  const [, url] = await host.says(/Serving controllers on (\S+)\s/);
  return { ...host, url };
}
