/** Parses the `.proto` file of a twin, and refuses what the codec could not carry. */
import protobuf from 'protobufjs';
import { messageOf } from '../system/environment-error.ts';
import { InputError } from '../text/errors.ts';
import { RESERVED_TYPES } from './json-codec.ts';
import { layoutOf } from './layout.ts';

/** `others` names further messages that will be encoded, such as a census. */
export function parseProto(
  { source, prefix }: { readonly source: string; readonly prefix: string },
  others: readonly string[] = [],
): protobuf.Root {
  try {
    const { root, imports = [] } = protobuf.parse(source);
    if (imports.length > 0) throw new Error(`it cannot import ${imports[0]}`);
    root.resolveAll();
    const sorts = ['Command', 'Observation', ...(root.lookup(`${prefix}Note`) ? ['Note'] : [])];
    const unions = sorts.map((sort) => root.lookupType(prefix + sort));
    for (const type of [...unions, ...others.map((name) => root.lookupType(name))]) {
      checkNotRecursive(type, []);
      layoutOf(type);
    }
    unions.forEach(checkUnion);
    return root;
  } catch (error) {
    throw new InputError(
      `The twin's \`proto\` cannot be used: ${messageOf(error).replace(/\.$/, '')}.`,
    );
  }
}

function checkNotRecursive(type: protobuf.Type, within: readonly protobuf.Type[]): void {
  if (within.includes(type)) throw new Error(`${type.name} cannot contain itself`);
  for (const { resolvedType } of type.fieldsArray) {
    if (resolvedType instanceof protobuf.Type) checkNotRecursive(resolvedType, [...within, type]);
  }
}

/** A message travels as `{ type, …fields }`, so its type must tell its place in the union. */
function checkUnion({ name, fieldsArray, oneofsArray }: protobuf.Type): void {
  const taken = new Set(RESERVED_TYPES);
  for (const { resolvedType: member, partOf } of fieldsArray) {
    if (!(member instanceof protobuf.Type) || !partOf || oneofsArray.length > 1) {
      throw new Error(`${name} must be one \`oneof\` of messages, and have no other field`);
    }
    if (taken.has(member.name)) throw new Error(`in ${name}, the type ${member.name} is taken`);
    if (member.fields.type) throw new Error(`${member.name} cannot have a field called \`type\``);
    taken.add(member.name);
  }
}
