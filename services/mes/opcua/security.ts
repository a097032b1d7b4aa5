/** Certificates and logs of node-opcua, for server and client alike. */
import { X509Certificate } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { OPCUACertificateManager, setErrorLogger, setWarningLogger } from 'node-opcua';
import { readKeyFile, readKeyPair } from '../../access/credentials.ts';
import type { Endpoint } from '../../access/endpoint.ts';
import { messageOf } from '../../system/environment-error.ts';
import { InputError } from '../../text/errors.ts';

// node-opcua would log to standard output. All that matters also comes as an error.
if (!process.env.DEBUG) for (const silence of [setErrorLogger, setWarningLogger]) silence(() => {});

export interface Security {
  readonly manager: OPCUACertificateManager;
  /**
   * The files to name in the options of a client or a server. Without them, node-opcua makes a
   * certificate of its own.
   */
  readonly files: { readonly certificateFile?: string; readonly privateKeyFile?: string };
  /** The application URI in our own certificate, which the other side checks. */
  readonly applicationUri: string | undefined;
  close(): Promise<void>;
}

/**
 * Sets up the certificates for an endpoint. It trusts those in `ca` and those that they have
 * signed. Without a `ca`, it trusts every certificate.
 */
export async function securityOf(endpoint: Endpoint): Promise<Security> {
  const { ca, cert, key } = endpoint;
  const own = cert === undefined ? undefined : new X509Certificate(readKeyPair(endpoint).cert);
  const trusted = certificatesIn(ca);
  const rootFolder = mkdtempSync(join(tmpdir(), 'twinyard-pki-'));
  const manager = new OPCUACertificateManager({
    rootFolder,
    automaticallyAcceptUnknownCertificate: !ca,
  });
  await manager.initialize();
  for (const certificate of trusted) {
    if (certificate.ca) await manager.addIssuer(certificate.raw, false, true);
    await manager.trustCertificate(certificate.raw);
  }
  return {
    manager,
    files: cert && key ? { certificateFile: cert, privateKeyFile: key } : {},
    applicationUri: /URI:([^,]+)/.exec(own?.subjectAltName ?? '')?.[1],
    async close() {
      await manager.dispose();
      rmSync(rootFolder, { recursive: true, force: true });
    },
  };
}

function certificatesIn(path: string | undefined): X509Certificate[] {
  const bytes = readKeyFile(path);
  if (!bytes) return [];
  const parts = bytes.toString('latin1').match(/-----BEGIN CERTIFICATE[^]+?END CERTIFICATE-----/g);
  try {
    return (parts ?? [bytes]).map((part) => new X509Certificate(part));
  } catch (error) {
    throw new InputError(`${path} holds no certificate: ${messageOf(error)}`);
  }
}
