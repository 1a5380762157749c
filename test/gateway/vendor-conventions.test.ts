import { buildSchema, getNamedType, isInputObjectType, isObjectType } from 'graphql';
import { readSupergraph } from '../../gateway/federation/supergraph.js';

describe("the four vendors' parts of the schema", () => {
  const schema = buildSchema(readSupergraph().publicSdl);
  const isVendors = ({ name }: { name: string }) => /^(cintoo|rex|dash|shapespark)/i.test(name);
  const mutations = Object.values(schema.getMutationType()!.getFields()).filter(isVendors);
  const fields = Object.values(schema.getTypeMap())
    .filter(isObjectType)
    .filter(isVendors)
    .flatMap((type) => Object.values(type.getFields()).map((field) => ({ ...field, on: type })));
  const namesOf = (odd: typeof fields) => odd.map(({ on, name }) => `${on}.${name}`);

  it('name the input of each mutation after it, and each id in it after its type', () => {
    const odd = mutations.filter(({ name, args }) => {
      const input = getNamedType(args[0].type);
      const isNamedSo = input.name === `${name[0].toUpperCase()}${name.slice(1)}Input`;
      return !isNamedSo || !isInputObjectType(input) || 'id' in input.getFields();
    });

    expect(mutations.length).toBeGreaterThan(80);
    expect(odd.map(({ name }) => name)).toEqual([]);
  });

  it('end the name of every moment in "At"', () => {
    const moments = fields.filter(({ type }) => getNamedType(type).name === 'DateTime');

    expect(namesOf(moments.filter(({ name }) => !name.endsWith('At')))).toEqual([]);
  });

  it('page every connection with `first` and `after`', () => {
    const lists = fields.filter(({ type }) => getNamedType(type).name.endsWith('Connection'));
    const isPaged = ({ args }: (typeof lists)[0]) =>
      ['first', 'after'].every((name) => args.some((arg) => arg.name === name));

    expect(namesOf(lists.filter((list) => !isPaged(list)))).toEqual([]);
  });

  it("give an `id` to every record that is paged, but for the rows of Cintoo's reports", () => {
    const records = fields
      .filter(({ name }) => name === 'nodes')
      .map(({ type }) => getNamedType(type))
      .filter(isObjectType);

    expect(
      records
        .filter((type) => !('id' in type.getFields()))
        .map(String)
        .sort(),
    ).toEqual(['CintooProjectActivity', 'CintooUsage', 'CintooUserActivity']);
  });
});
