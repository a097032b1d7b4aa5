import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

export function dockerRuns() {
  const isSetUp = process.env.DOCKER_HOST || existsSync('/var/run/docker.sock');
  return isSetUp && spawnSync('docker', ['info'], { timeout: 20_000 }).status === 0;
}
