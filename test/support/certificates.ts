import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from './files.ts';
import { installed } from './installed.ts';

/** A self-signed certificate that is its own authority. */
export function certificate(context, name = 'IP:127.0.0.1', isForOpcua = false) {
  const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(folderWith(), name));
  const keyType = isForOpcua
    ? 'rsa:2048 -addext basicConstraints=CA:FALSE -addext extendedKeyUsage=serverAuth,clientAuth ' +
      '-addext keyUsage=digitalSignature,nonRepudiation,keyEncipherment,dataEncipherment,keyCertSign'
    : 'ec -pkeyopt ec_paramgen_curve:P-256';
  const request = `req -x509 -newkey ${keyType} -nodes -subj /CN=test`;
  const names = ['-addext', `subjectAltName=${name}`];
  const openssl = installed(context, ['openssl'], 'openssl');
  execFileSync(openssl, [...request.split(' '), ...names, '-out', cert, '-keyout', key], {
    stdio: 'pipe',
    // node-opcua leaves a wrong one behind.
    env: { ...process.env, OPENSSL_CONF: undefined },
  });
  return { cert, key, files: { 'cert.pem': readFileSync(cert), 'key.pem': readFileSync(key) } };
}
