/** What NATS's `nsc` would issue: an operator, an account, and the .creds file of a user. */
import { nkeys } from '@nats-io/transport-node';

const base64 = (bytes) => Buffer.from(bytes).toString('base64url');
const UNLIMITED = { subs: -1, data: -1, payload: -1 };

function token(issuer, subject, nats) {
  const claims = { iss: issuer.getPublicKey(), sub: subject.getPublicKey(), iat: 1 };
  const signed = [
    { typ: 'JWT', alg: 'ed25519-nkey' },
    { ...claims, nats: { ...nats, version: 2 } },
  ]
    .map((part) => base64(JSON.stringify(part)))
    .join('.');
  return `${signed}.${base64(issuer.sign(Buffer.from(signed)))}`;
}

export function natsAccounts() {
  const [operator, account] = [nkeys.createOperator(), nkeys.createAccount()];
  const accountToken = token(operator, account, {
    type: 'account',
    limits: { ...UNLIMITED, conn: -1 },
  });
  const block = (name, text) => `-----BEGIN ${name}-----\n${text}\n------END ${name}------\n`;
  return {
    configuration: `
      operator: ${token(operator, operator, { type: 'operator' })}
      resolver: MEMORY
      resolver_preload: { ${account.getPublicKey()}: ${accountToken} }`,
    credentials(permissions = {}) {
      const user = nkeys.createUser();
      return [
        block(
          'NATS USER JWT',
          token(account, user, { type: 'user', ...UNLIMITED, ...permissions }),
        ),
        block('USER NKEY SEED', Buffer.from(user.getSeed()).toString()),
      ].join('\n');
    },
  };
}
