import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { composeServices } from '@apollo/composition';
import {
  buildSchema,
  getNamedType,
  type GraphQLNamedType,
  isEnumType,
  isInputObjectType,
  isInterfaceType,
  isObjectType,
  isSpecifiedScalarType,
} from 'graphql';
import { Query, Resolver } from 'type-graphql';
import { roverServices, schemaFiles } from '../../gateway/federation/compose.js';
import { readSupergraph } from '../../gateway/federation/supergraph.js';
import { subgraphs } from '../../gateway/subgraphs.js';
import { isEntity, scopesOf, Subgraph } from '../../platform/graph/index.js';
import { packageRoot } from '../../platform/runtime/package-root.js';

describe('the schema', () => {
  const schema = buildSchema(readSupergraph().publicSdl);
  const roots: unknown[] = [
    schema.getQueryType(),
    schema.getMutationType(),
    schema.getSubscriptionType(),
  ];
  const ours = Object.values(schema.getTypeMap()).filter(
    (type) => !type.name.startsWith('__') && !isSpecifiedScalarType(type),
  );

  it('in schema/ is what the code gives; if not, run `npm run schema`', () => {
    const stale = Object.entries(schemaFiles(subgraphs))
      .filter(([path, text]) => readFileSync(join(packageRoot, path), 'utf8') !== text)
      .map(([path]) => path);
    expect(stale).toEqual([]);
  });

  it("is accepted by Apollo's composer too, from the seven subgraphs", () => {
    const services = roverServices(subgraphs);
    expect(composeServices(services).errors).toBeUndefined();
    expect(services.map(({ name }) => name).sort()).toEqual([
      'admin',
      'catalog',
      'cintoo',
      'dash',
      'geometry',
      'rex',
      'shapespark',
    ]);
  });

  it('declares a scope on every root field and entity', () => {
    const open = subgraphs.flatMap(({ declared }) =>
      Object.values(declared.getTypeMap())
        .filter(isObjectType)
        .flatMap((type): { name: string; extensions: object }[] => {
          if (isEntity(type)) return [type];
          return ['Query', 'Mutation', 'Subscription'].includes(type.name)
            ? Object.values(type.getFields())
            : [];
        })
        .filter(({ extensions }) => !scopesOf(extensions as never)?.length),
    );
    expect(open.map(({ name }) => name)).toEqual([]);
  });

  it("asks a vendor's scope for each field that a vendor adds to a unified type", () => {
    const added = subgraphs
      .filter(({ vendor }) => vendor)
      .flatMap(({ declared }) =>
        Object.values(declared.getTypeMap()).filter(isObjectType).filter(isEntity),
      )
      .flatMap((type) => Object.values(type.getFields()).filter(({ name }) => name !== 'id'));
    expect(added.length).toBeGreaterThan(4);
    expect(
      added.filter(({ extensions }) => !scopesOf(extensions)?.length).map(({ name }) => name),
    ).toEqual([]);
  });

  it('cannot be built with a root field that declares no scope', () => {
    @Resolver()
    class Careless {
      @Query(() => String)
      secret() {
        return 'secret';
      }
    }
    const subgraph = new Subgraph({ name: 'careless', resolvers: [Careless] });
    expect(() => subgraph.schema).toThrow('Query.secret must say who may use it');
  });

  it('describes every type, field, argument and value', () => {
    const partsOf = (type: GraphQLNamedType): { name: string; description?: string | null }[] => {
      if (isEnumType(type)) return [...type.getValues()];
      if (isInputObjectType(type)) return Object.values(type.getFields());
      if (!isObjectType(type) && !isInterfaceType(type)) return [];
      return Object.values(type.getFields()).flatMap((field) => [field, ...field.args]);
    };
    const undescribed = ours.flatMap((type) =>
      [...(roots.includes(type) ? [] : [type]), ...partsOf(type)]
        .filter(({ description }) => !description)
        .map(({ name }) => `${type.name}.${name}`),
    );
    expect(undescribed).toEqual([]);
  });

  it('gives every mutation one input and a payload with userErrors', () => {
    const odd = Object.values(schema.getMutationType()!.getFields()).filter(({ args, type }) => {
      const payload = getNamedType(type);
      const hasErrors = isObjectType(payload) && 'userErrors' in payload.getFields();
      return !hasErrors || args.map(({ name }) => name).join() !== 'input';
    });
    expect(odd.map(({ name }) => name)).toEqual([]);
  });

  it('gives a field name one type across all Node types, but for the one that the manual names', () => {
    const node = schema.getType('Node');
    const fields = schema
      .getPossibleTypes(node as never)
      .flatMap((type) => Object.values(type.getFields()));
    // Object types may differ, so long as both are nullable or neither is, and both are lists or neither is.
    const shapeOf = ({ type }: (typeof fields)[0]) =>
      isObjectType(getNamedType(type)) ? String(type).replace(/\w+/, 'Object') : String(type);
    const clashes = fields.filter((a) =>
      fields.some((b) => a.name === b.name && shapeOf(a) !== shapeOf(b)),
    );
    expect(clashes.map(({ name, type }) => `${name}: ${type}`)).toEqual([
      'status: IssueStatus!',
      'status: JobStatus!',
    ]);
  });
});
