import { format, resolveConfig } from 'prettier';
import protobuf from 'protobufjs';

/**
 * TypeScript for the messages of one .proto file.
 *
 * A message that is nothing but a oneof of messages becomes a union, and each of its members gets a `type`
 * field, so that a decoded message is an XState event as it stands. The stock generators wrap a
 * oneof in a second object, which would cost an allocation and a translation for every message.
 */
export async function typesOf(source: string): Promise<string> {
  const parsed = protobuf.parse(source, { alternateCommentMode: true });
  const namespace = parsed.root.resolveAll().lookup(parsed.package ?? '') as protobuf.Namespace;
  const messages = namespace.nestedArray.filter((nested) => nested instanceof protobuf.Type);
  const tagged = new Set(
    messages.filter(isUnion).flatMap((union) => union.fieldsArray.map(typeOf)),
  );

  const declarations = messages.map(
    (message) =>
      commentOn(message) +
      (isUnion(message) ? unionOf(message) : interfaceOf(message, tagged.has(message.name))),
  );
  const banner = '// Generated from the .proto file of the same name by `npm run generate`.';
  const style = await resolveConfig('proto/types.ts');
  return format([banner, ...declarations].join('\n\n'), { ...style, parser: 'typescript' });
}

function isUnion(message: protobuf.Type): boolean {
  const [oneof] = message.oneofsArray;
  const isAllOneof =
    oneof?.isProto3Optional === false && oneof.oneof.length === message.fieldsArray.length;
  return isAllOneof && message.fieldsArray.every(({ resolvedType }) => resolvedType);
}

function unionOf(message: protobuf.Type): string {
  return `export type ${message.name} = ${message.fieldsArray.map(typeOf).join(' | ')};`;
}

function interfaceOf(message: protobuf.Type, tagged: boolean): string {
  const members = message.fieldsArray.map((field) => {
    const type = field.repeated ? `readonly ${typeOf(field)}[]` : typeOf(field);
    return `${commentOn(field)}readonly ${field.name}${field.partOf ? '?' : ''}: ${type};`;
  });
  if (tagged) members.unshift(`readonly type: '${message.name}';`);
  return `export interface ${message.name} {\n${members.join('\n')}\n}`;
}

function typeOf(field: protobuf.Field): string {
  if (field.resolvedType) return field.resolvedType.name;
  if (field.type === 'string') return 'string';
  if (field.type === 'bytes') return 'Uint8Array';
  return field.type === 'bool' ? 'boolean' : 'number';
}

function commentOn({ comment }: protobuf.ReflectionObject): string {
  if (!comment) return '';
  const lines = comment.split('\n');
  if (lines.length === 1) return `/** ${comment} */\n`;
  return `/**\n${lines.map((line) => ` * ${line}\n`).join('')} */\n`;
}
