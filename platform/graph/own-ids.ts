// A vendor's own fields take the vendor's ids. A unified id in their place could only be "not
// found", so it is refused here, before any call, with the id that is wanted.
import {
  getNamedType,
  type GraphQLArgument,
  type GraphQLField,
  type GraphQLFieldResolver,
  type GraphQLInputField,
  type GraphQLObjectType,
  isInputObjectType,
} from 'graphql';
import { UserError } from '../errors/errors.js';
import { typeOfId } from '../values/ids.js';
import type { VendorDefinition } from '../vendor/adapter.js';
import type { Context } from './context.js';

type Resolver = GraphQLFieldResolver<unknown, Context>;
type Slot = GraphQLArgument | GraphQLInputField;

interface Misplaced {
  id: string;
  path: (string | number)[];
}

/** Returns `resolve` itself for a field that is not the vendor's, or that can be given no id. */
export function takingOwnIds(
  vendor: VendorDefinition | undefined,
  type: GraphQLObjectType,
  { name, args }: GraphQLField<unknown, Context>,
  resolve: Resolver,
): Resolver {
  if (!vendor || ![type.name, name].some((each) => isNamedFor(vendor, each))) return resolve;
  if (!args.some((arg) => takesOwnId(vendor, arg) || isInputObjectType(getNamedType(arg.type))))
    return resolve;
  return (root, values: unknown, context, info) => {
    const [found] = misplacedIn(vendor, args, values, []);
    return found ? refuse(vendor, found, context) : resolve(root, values, context, info);
  };
}

function isNamedFor({ key }: VendorDefinition, name: string): boolean {
  return name.toLowerCase().startsWith(key);
}

/** A `fileId` is a unified `File`, unless it is named for the vendor, as `acmeFileId` would be. */
function takesOwnId(vendor: VendorDefinition, { name, type }: Slot): boolean {
  if (vendor.ownIdNames?.includes(name)) return true;
  return getNamedType(type).name === 'ID' && (!/fileIds?$/i.test(name) || isNamedFor(vendor, name));
}

function* misplacedIn(
  vendor: VendorDefinition,
  slots: readonly Slot[],
  values: unknown,
  above: Misplaced['path'],
): Generator<Misplaced> {
  for (const slot of slots) {
    const type = getNamedType(slot.type);
    if (!isInputObjectType(type) && !takesOwnId(vendor, slot)) continue;
    const given = (values as Record<string, unknown>)[slot.name];
    for (const [index, value] of [given].flat().entries()) {
      if (value == null) continue;
      const path = [...above, slot.name, ...(Array.isArray(given) ? [index] : [])];
      if (isInputObjectType(type))
        yield* misplacedIn(vendor, Object.values(type.getFields()), value, path);
      else if (typeof value === 'string' && typeOfId(value)) yield { id: value, path };
    }
  }
}

/** An item that the caller does not see gets the same answer as one that does not exist. */
async function refuse(
  vendor: VendorDefinition,
  { id, path }: Misplaced,
  { catalog, platform }: Context,
): Promise<never> {
  const field = path[0] === 'input' ? path.slice(1) : path;
  const name = field.findLast((step) => typeof step === 'string');
  const item = await catalog.item(id);
  const isThere = platform.sources.at(vendor).some((source) => source.name === item?.source);
  let advice = "An item's externalId is its vendor's id for it.";
  if (item)
    advice = isThere ? `Its externalId is "${item.externalId}".` : `It is not at ${vendor.title}.`;
  const message = `"${name}" takes ${vendor.title}'s own id, but ${id} is a unified ${typeOfId(id)} id. ${advice}`;
  throw new UserError('INVALID_INPUT', message, field);
}
