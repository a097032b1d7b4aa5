/** Keeps the password or token of a URL out of messages and results. */

const HIDDEN = '***';

/** Matches a URL's password up to the last `@`, because an unescaped password may hold one too. */
const IN_URL = /(\b[a-z][a-z\d+]{0,20}:\/{1,2}[^\s:/]*:)[^\n]*@/gi;
/** Matches a token in a URL. Except for a database, a lone value before the `@` is a token. */
const TOKEN_IN_URL = /(\b(?:nats|tls|grpcs?|https?|opc\.tcp):\/\/)[^\s:@,]+@/gi;
const AS_PARAMETER = /\b(password\d?|pwd)=[^&;\s"]*/gi;

export function withoutPasswords(text: string): string {
  return text
    .replace(TOKEN_IN_URL, `$1${HIDDEN}@`)
    .replace(IN_URL, `$1${HIDDEN}@`)
    .replace(AS_PARAMETER, `$1=${HIDDEN}`);
}

export function jsonWithoutPasswords(data: unknown): string {
  return JSON.stringify(data, (_, value: unknown) =>
    typeof value === 'string' ? withoutPasswords(value) : value,
  );
}
