import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { skipIfQuick } from './quick.ts';

export function dockerRuns() {
  skipIfQuick();
  const isSetUp = process.env.DOCKER_HOST || existsSync('/var/run/docker.sock');
  return isSetUp && spawnSync('docker', ['info'], { timeout: 20_000 }).status === 0;
}
