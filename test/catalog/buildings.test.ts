import { useGateway } from '../geometry/conversion/requests.js';
import { shuffleStep } from '../mesh/step-shuffle.js';
import { altered, bimOf, bimQuery, officeOf, type Part, parts } from './office.js';

describe("an IFC file's building", () => {
  const started = useGateway();
  let office: string;
  beforeAll(async () => void (office = await upload(parts)));
  const upload = (elements: Part[]) => started.gateway.upload('office.ifc', officeOf(elements));
  const ask = (selection: string, id = office) => bimOf(started.gateway, id, selection);
  const errorOf = async (selection: string, id = office) =>
    (await started.gateway.query(bimQuery(id, selection))).errors?.[0].message;
  const idsIn = ({ nodes }: any) => nodes.map(({ globalId }: any) => globalId);
  async function matching(filter: object, id = office) {
    const selection = 'elements(first: 250, filter: $filter) { totalCount nodes { globalId } }';
    const query = bimQuery(id, selection, '($filter: ElementFilter)');
    const { elements } = (await started.gateway.data(query, { filter })).file.bim;
    expect(elements.totalCount).toBe(elements.nodes.length);
    return idsIn(elements);
  }

  it('has its storeys, lowest first', async () => {
    expect(await ask('status problem schema storeys { globalId elevation elementCount }')).toEqual({
      status: 'READY',
      problem: null,
      schema: 'IFC4',
      storeys: [
        { globalId: 'ground', elevation: 0, elementCount: 3 },
        { globalId: 'first', elevation: 3, elementCount: 3 },
      ],
    });
  });

  it("gives an element with its type's properties, and all measures in SI", async () => {
    const { element } = await ask(`element(globalId: "north") {
      featureId ifcType name typeName storey { name } parent { name } materials bounds { min max }
      properties { set name value unit } quantities(names: ["Length"]) { set name value unit }
      ofSet: properties(set: "Source") { name } named: properties(names: ["FireRating"]) { value } }`);

    const close = (...numbers: number[]) => numbers.map((n) => expect.closeTo(n, 5));
    expect(element).toEqual({
      featureId: 0,
      ifcType: 'IfcWallStandardCase',
      name: 'Außenwand Nord',
      typeName: 'Cavity 300',
      storey: { name: 'ground' },
      parent: null,
      materials: ['Brick', 'Wool'],
      bounds: { min: close(-2, 0, -0.15), max: close(2, 3, 0.15) },
      properties: [
        { set: 'Pset_WallCommon', name: 'FireRating', value: 'REI 90', unit: null },
        { set: 'Pset_WallCommon', name: 'IsExternal', value: true, unit: null },
        { set: 'Source', name: 'Maker', value: 'Maker of Cavity 300', unit: null },
      ],
      quantities: [{ set: 'Qto_WallBaseQuantities', name: 'Length', value: 4, unit: 'm' }],
      ofSet: [{ name: 'Maker' }],
      named: [{ value: 'REI 90' }],
    });
  });

  it('finds an element by its feature id, and gives none to what is not drawn', async () => {
    expect(
      await ask(`featureIds onFirst: featureIds(filter: { storeyIds: ["first"] })
        flight: element(featureId: 4) { storey { name } parent { globalId featureId } }
        hall: element(globalId: "hall") { featureId }
        a: element(featureId: 3) { name } b: element(featureId: 7) { name }
        c: element(featureId: -1) { name } d: element(globalId: "nobody\\u0000") { name }`),
    ).toEqual({
      featureIds: [0, 1, 2, 4, 5],
      onFirst: [2, 4],
      flight: { storey: { name: 'first' }, parent: { globalId: 'stair', featureId: null } },
      hall: { featureId: null },
      ...{ a: null, b: null, c: null, d: null },
    });
  });

  const where = (...properties: object[]) => ({ properties });
  it.each([
    [{ ifcTypes: ['IfcWall'] }, 'north inner upper'],
    [{ ifcTypes: ['ifcwallstandardcase', 'IfcSpace'] }, 'north hall'],
    [{ ifcTypes: ['IfcElement'] }, 'north inner upper stair flight loose'],
    [{ ifcTypes: [] }, ''],
    [{ storeyIds: ['first'] }, 'upper stair flight'],
    [{ globalIds: ['loose', 'inner', 'other'] }, 'inner loose'],
    [{ search: 'AUSSEN nor' }, 'north'],
    [{ search: 'cavity' }, 'north upper'],
    [{ search: 'wall brick' }, 'north inner'],
    [{ search: '%' }, ''],
    [where({ name: 'IsExternal', equals: true }), 'north upper'],
    [where({ name: 'IsExternal', equals: false }), 'inner'],
    [where({ name: 'FireRating', equals: 'EI 30' }), 'inner'],
    [where({ name: 'FireRating', set: 'Source' }), ''],
    [where({ name: 'Maker', equals: 'Maker of Stud 100' }), 'inner'],
    [where({ name: 'Riser', equals: 0.175 }), 'flight'],
    [where({ name: 'Length', min: 2, max: 3.9 }), 'inner'],
    [where({ name: 'FireRating', min: 0 }), ''],
    [where({ name: 'NetVolume', set: 'Exporter', min: 50 }), 'north'],
    [{ ifcTypes: ['IfcWall'], ...where({ name: 'NetVolume', exists: false }) }, 'upper'],
    [where({ name: 'IsExternal', equals: true }, { name: 'Length', exists: true }), 'north'],
  ])('filters by %j', async (filter, expected) => {
    expect((await matching(filter)).join(' ')).toBe(expected);
  });

  it('matches a list by any item or as a whole, and keeps odd names and text as they are', async () => {
    const [long, odd] = ['n'.repeat(5000), '__proto__'];
    const values = {
      Tags: "(IFCLABEL('a'),IFCLABEL('b'))",
      [long]: 'IFCINTEGER(1)',
      [odd]: "IFCTEXT('one\\X2\\2028\\X0\\two')",
    };
    const quantities = { Set: { 'one\\X2\\2028\\X0\\two': 1 } };
    const id = await upload([
      { id: long, type: 'IFCWALL', properties: { Set: values }, quantities },
      ...parts,
    ]);

    for (const condition of [
      { name: 'Tags', equals: 'b' },
      { name: 'Tags', equals: ['a', 'b'] },
      { name: long, equals: 1 },
      { name: odd, equals: 'one\u2028two' },
    ]) {
      expect(await matching(where(condition), id)).toEqual([long]);
    }
    expect(await matching(where({ name: 'Tags', equals: ['b'] }), id)).toEqual([]);
    expect((await ask(`element(globalId: "${long}") { ifcType }`, id)).element).not.toBeNull();
  });

  it('pages, filters and sums a building whose columns take many rows', async () => {
    const many = Array.from({ length: 2500 }, (_, i): Part => {
      const Note = `IFCTEXT('${String(i % 3).padEnd(300, '.')}')`;
      const quantities = { Qto_: { NetVolume: i } };
      return { id: `w${i}`, type: 'IFCWALL', properties: { Set: { Note } }, quantities };
    });
    const id = await upload(many);
    const filter = `{ properties: { name: "Note", equals: "${'1'.padEnd(300, '.')}" } }`;
    const seen: string[] = [];
    for (let after = null, hasMore = true; hasMore;) {
      const selection = `elements(first: 250, after: ${JSON.stringify(after)}, filter: ${filter}) {
        nodes { globalId } pageInfo { hasNextPage endCursor } }`;
      const { elements }: any = await ask(selection, id);
      seen.push(...idsIn(elements));
      ({ hasNextPage: hasMore, endCursor: after } = elements.pageInfo);
    }

    expect(seen).toEqual(many.filter((_, i) => i % 3 === 1).map((part) => part.id));
    expect((await ask('takeoff(groupBy: []) { count totals { value } }', id)).takeoff).toEqual([
      { count: 2500, totals: [{ value: (2499 * 2500) / 2 }] },
    ]);
  });

  it('refuses what it cannot answer, and says why', async () => {
    const { elements } = await ask('elements(first: 1) { pageInfo { endCursor } }');
    const after = `after: "${elements.pageInfo.endCursor}"`;
    const conditions = Array(21).fill('{ name: "a" }').join();
    const cases = {
      'element { name }': 'exactly one',
      'element(globalId: "north", featureId: 0) { name }': 'exactly one',
      [`elements(${after}, filter: { search: "a" }) { totalCount }`]: 'another list',
      [`featureIds(filter: { properties: [${conditions}] })`]: 'at most 20',
      'featureIds(filter: { properties: { name: "a", min: 2, max: 1 } })': '"min" above its "max"',
    };
    for (const [selection, cause] of Object.entries(cases)) {
      expect(await errorOf(selection)).toContain(cause);
    }
    const other = await upload(parts);
    expect(await errorOf(`elements(${after}) { totalCount }`, other)).toContain('another list');
  });

  describe('takeoff', () => {
    const rowsOf = async (args: string, fields: string) =>
      (await ask(`takeoff(${args}) { ${fields} count totals { name value unit missingCount } }`))
        .takeoff;
    const volume = (value: number, missingCount = 0) => ({
      name: 'NetVolume',
      value,
      unit: 'm3',
      missingCount,
    });

    it('counts a quantity once, from the standard set, and says how many lack it', async () => {
      const args = `groupBy: [STOREY], quantities: ["NetVolume", "Nothing"], filter: { ifcTypes: "IfcWall" }`;
      const nothing = { name: 'Nothing', value: 0, unit: null };

      expect(await rowsOf(args, 'storey { name } ifcType')).toEqual([
        {
          storey: { name: 'ground' },
          ifcType: null,
          count: 2,
          totals: [volume(4.2), { ...nothing, missingCount: 2 }],
        },
        {
          storey: { name: 'first' },
          ifcType: null,
          count: 1,
          totals: [volume(0, 1), { ...nothing, missingCount: 1 }],
        },
      ]);
    });

    it('lists an element under each of its materials, and says that it does', async () => {
      const rows = await rowsOf(
        'groupBy: [MATERIAL], quantities: "NetVolume"',
        'material sharedCount',
      );

      expect(rows).toEqual([
        { material: 'Brick', count: 2, sharedCount: 1, totals: [volume(4.2)] },
        { material: 'Steel', count: 1, sharedCount: 0, totals: [volume(0, 1)] },
        { material: 'Wool', count: 1, sharedCount: 1, totals: [volume(3.6)] },
        { material: null, count: 4, sharedCount: 0, totals: [volume(0, 4)] },
      ]);
    });

    it('sorts by its groups in their order, and by default sums all that a row has', async () => {
      const args = 'groupBy: [TYPE_NAME, IFC_TYPE], filter: { ifcTypes: "IfcWall" }';
      const rows = await rowsOf(args, 'typeName ifcType');

      expect(rows.map((row: any) => [row.typeName, row.ifcType, row.totals.length])).toEqual([
        ['Cavity 300', 'IfcWall', 0],
        ['Cavity 300', 'IfcWallStandardCase', 2],
        ['Stud 100', 'IfcWall', 2],
      ]);
    });
  });

  describe('changesSince', () => {
    const changes = async (id: string, args = '', earlier = office) =>
      (
        await ask(
          `changesSince(fileId: "${earlier}" ${args}) { totalCount pageInfo { endCursor }
            nodes { kind globalId aspects before { name } after { name } } }`,
          id,
        )
      ).changesSince;
    const brief = ({ nodes }: any) =>
      nodes.map(({ kind, globalId, aspects }: any) => [kind, globalId, ...aspects].join(' '));

    it('lists what was added, removed, moved, reshaped and edited', async () => {
      const edited = altered({
        north: { at: [5, 0] },
        inner: { size: [2100, 100, 3000], name: 'Screen' },
        upper: { typeName: 'Stud 100' },
        stair: { storey: 'ground' },
      }).filter(({ id }) => id !== 'loose');
      const id = await upload([{ id: 'new', type: 'IFCCOLUMN', name: 'Post' }, ...edited]);

      const all = await changes(id);
      expect(brief(all)).toEqual([
        'CREATED new',
        'UPDATED north PLACEMENT',
        'UPDATED inner SHAPE NAME',
        'UPDATED upper PROPERTIES TYPE',
        'UPDATED stair STOREY',
        'UPDATED flight STOREY',
        'DELETED loose',
      ]);
      expect(all.nodes.slice(0, 3).map(({ before, after }: any) => [before, after])).toEqual([
        [null, { name: 'Post' }],
        [{ name: 'Außenwand Nord' }, { name: 'Außenwand Nord' }],
        [{ name: 'Partition' }, { name: 'Screen' }],
      ]);

      const kinds = 'kinds: [CREATED, DELETED], first: 1';
      const first = await changes(id, kinds);
      const second = await changes(id, `${kinds}, after: "${first.pageInfo.endCursor}"`);
      expect([first.totalCount, ...brief(first), ...brief(second)]).toEqual([
        2,
        'CREATED new',
        'DELETED loose',
      ]);
    });

    it('finds none when the records are renumbered and reordered', async () => {
      const id = await started.gateway.upload('again.ifc', shuffleStep(officeOf(), 7));
      expect((await changes(id)).totalCount).toBe(0);
    });

    it('pairs elements that share a GlobalId by their likeness', async () => {
      const twin = (name: string): Part => ({ id: 'twin', type: 'IFCWALL', name });
      const earlier = await upload(['a', 'b', 'c', 'c'].map(twin));
      const later = await upload(['c', 'a', 'b'].map(twin));

      expect((await changes(later, '', earlier)).nodes).toEqual([
        { kind: 'DELETED', globalId: 'twin', aspects: [], before: { name: 'c' }, after: null },
      ]);
    });

    it('says why the earlier file will not do', async () => {
      const against = async (name: string, text: string) => {
        const id = await started.gateway.upload(name, text);
        return errorOf(`changesSince(fileId: "${id}") { totalCount }`);
      };

      expect(await against('notes.txt', 'Notes')).toContain('"notes.txt", is not a whole IFC file');
      expect(await against('torn.ifc', officeOf().slice(0, 900))).toMatch(
        /cannot be read. IFC, line/,
      );
      expect(await changes(office, '', 'fil_nothing')).toBeNull();
    });
  });
});
