import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from './files.ts';
import { installed } from './installed.ts';

/** A self-signed certificate that is its own authority. */
export function certificate(context, name = 'IP:127.0.0.1') {
  const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(folderWith(), name));
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test';
  const names = ['-addext', `subjectAltName=${name}`];
  const openssl = installed(context, ['openssl'], 'openssl');
  execFileSync(openssl, [...request.split(' '), ...names, '-out', cert, '-keyout', key], {
    stdio: 'pipe',
  });
  return { cert, key, files: { 'cert.pem': readFileSync(cert), 'key.pem': readFileSync(key) } };
}
