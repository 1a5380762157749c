// Reads the demo's IFC files with web-ifc, which shares no code with their writer.
import { isDeepStrictEqual } from 'node:util';
import * as ifc from 'web-ifc';
import { buildings } from '../../sandbox/buildings/index.js';
import { useWorld } from '../support/world.js';

const api = new ifc.IfcAPI();
beforeAll(() => api.Init());

/** Returns what a file says of each element, and its box and volume as built, by GlobalId. */
function elementsOf(bytes: Uint8Array) {
  const model = api.OpenModel(bytes);
  const get = ({ value }: any) => api.GetLine(model, value);
  const all = (type: number) =>
    [...api.GetLineIDsWithType(model, type, true)].map((value) => get({ value }));
  const elements = new Map<number, any>(
    all(ifc.IFCELEMENT).map(({ expressID, GlobalId, Name }) => [
      expressID,
      { globalId: GlobalId.value, name: Name.value, values: {} },
    ]),
  );
  const related = (type: number, note: (element: any, relation: any) => void) => {
    for (const relation of all(type)) {
      for (const { value } of relation.RelatedObjects ?? relation.RelatedElements) {
        if (elements.has(value)) note(elements.get(value), relation);
      }
    }
  };
  const addSet = ({ values }: any, set: any) => {
    for (const each of (set.HasProperties ?? set.Quantities).map(get)) {
      const { value } = each.NominalValue ?? each.LengthValue ?? each.AreaValue ?? each.VolumeValue;
      values[each.Name.value] = value;
    }
  };
  related(ifc.IFCRELDEFINESBYTYPE, (element, { RelatingType }) => {
    const { Name, HasPropertySets } = get(RelatingType);
    element.type = Name.value;
    for (const set of HasPropertySets ?? []) addSet(element, get(set));
  });
  related(ifc.IFCRELDEFINESBYPROPERTIES, (element, relation) =>
    addSet(element, get(relation.RelatingPropertyDefinition)),
  );
  related(ifc.IFCRELCONTAINEDINSPATIALSTRUCTURE, (element, { RelatingStructure }) => {
    element.storey = get(RelatingStructure).Name.value;
  });
  related(ifc.IFCRELASSOCIATESMATERIAL, (element, { RelatingMaterial }) => {
    const { Name, MaterialLayers } = get(RelatingMaterial);
    element.material = Name?.value ?? 'Layers';
    element.layers = MaterialLayers?.map((layer: any) => get(layer).LayerThickness.value);
  });
  api.StreamAllMeshes(model, (mesh) => {
    Object.assign(elements.get(mesh.expressID), measure(model, mesh));
  });
  const globalIds = all(ifc.IFCROOT).map(({ GlobalId }) => GlobalId.value);
  api.CloseModel(model);
  return { globalIds, byId: new Map([...elements.values()].map((each) => [each.globalId, each])) };
}

function measure(model: number, { geometries }: ifc.FlatMesh) {
  const points: number[][] = [];
  for (let i = 0; i < geometries.size(); i++) {
    const { geometryExpressID, flatTransformation: m } = geometries.get(i);
    const shape = api.GetGeometry(model, geometryExpressID);
    const vertices = api.GetVertexArray(shape.GetVertexData(), shape.GetVertexDataSize());
    for (const index of api.GetIndexArray(shape.GetIndexData(), shape.GetIndexDataSize())) {
      const [x, y, z] = vertices.subarray(index * 6);
      points.push([0, 1, 2].map((k) => m[k] * x + m[4 + k] * y + m[8 + k] * z + m[12 + k]));
    }
  }
  let volume = 0;
  for (let i = 0; i < points.length; i += 3) {
    const [a, b, c] = points.slice(i, i + 3);
    for (const [x, y, z] of [
      [0, 1, 2],
      [1, 2, 0],
      [2, 0, 1],
    ])
      volume += (a[x] * (b[y] * c[z] - b[z] * c[y])) / 6;
  }
  const millimetres = [0, 1, 2].map((k) => points.map((point) => Math.round(point[k] * 1000) + 0));
  const corner = millimetres.map((values) => Math.min(...values));
  return { volume, corner, size: millimetres.map((values, k) => Math.max(...values) - corner[k]) };
}

const files = buildings
  .flatMap(({ files }) => Object.values(files).flat())
  .filter(({ name }) => name.endsWith('.ifc'));

it.each(files)('gives $name valid ids, and data that agree with its shapes', async ({ bytes }) => {
  const { globalIds, byId } = elementsOf(await bytes());
  const elements = [...byId.values()];
  const measured = elements.filter(({ values }) => values.NetVolume);
  const layered = elements.filter(({ layers }) => layers);

  expect(globalIds.filter((id) => !/^[0-3][\w$]{21}$/.test(id))).toEqual([]);
  expect(new Set(globalIds).size).toBe(globalIds.length);
  expect(elements.filter((each) => !each.type || !each.material || !each.storey)).toEqual([]);
  expect(Math.min(measured.length, layered.length)).toBeGreaterThan(15);
  for (const { values, volume } of measured) expect(values.NetVolume).toBeCloseTo(volume, 3);
  for (const { layers, size } of layered) {
    expect(layers.reduce((a: number, b: number) => a + b) * 1000).toBeCloseTo(Math.min(...size));
  }
});

describe("Alder Mill's design model at Dash", () => {
  const world = useWorld({ only: ['brand'], buildings: [buildings[1]] });
  let before: Map<string, any>;
  let after: Map<string, any>;
  beforeAll(async () => {
    const { assets } = await world.gateway.data(`{
      assets(filter: { vendors: [DASH], search: "alder design" }) {
        nodes { currentFile { id } versions { nodes { id } } } } }`);
    expect(assets.nodes).toHaveLength(1);
    const [{ currentFile, versions }] = assets.nodes;
    expect(versions.nodes).toEqual([currentFile, { id: expect.any(String) }]);
    after = elementsOf(await world.gateway.download(versions.nodes[0].id)).byId;
    before = elementsOf(await world.gateway.download(versions.nodes[1].id)).byId;
  });

  it('describes a wall, a window and the roof', () => {
    const valuesOf = (name: string) =>
      [...after.values()].find((each) => each.name === name).values;
    // The wall has eight windows of 1.9 by 2.3 m, and a door of 1.9 by 3 m.
    expect(valuesOf('South wall')).toMatchObject({
      IsExternal: true,
      LoadBearing: true,
      FireRating: 'REI 120',
      ThermalTransmittance: 0.45,
      Length: 33,
      Width: 0.35,
      Height: 3.45,
      NetSideArea: expect.closeTo(33 * 3.45 - 8 * 1.9 * 2.3 - 1.9 * 3),
    });
    expect(valuesOf('East window 1')).toMatchObject({ Width: 1.9, Height: 2.3, Area: 4.37 });
    expect(valuesOf('Slate roof').GrossArea).toBeCloseTo(2 * 34 * Math.hypot(6.5, 4.3));
  });

  it('differs from its earlier version in ten elements', () => {
    const changes = [...new Map([...before, ...after])].flatMap(([id, { name }]) => {
      const [was, is] = [before.get(id), after.get(id)];
      if (!was || !is) return `${name}: ${was ? 'removed' : 'added'}`;
      const aspects = ['name', 'type', 'storey', 'corner', 'size', 'values'].filter(
        (aspect) => !isDeepStrictEqual(was[aspect], is[aspect]),
      );
      return aspects.length > 0 ? `${name}: ${aspects.join(' ')}` : [];
    });

    expect(changes.sort()).toEqual([
      'Bed: storey corner',
      'Bookcase: removed',
      'Main entrance: name',
      'North window 5: type values',
      'Partition: size values',
      'Partition: values',
      // Y is up here, so the northern edge that has moved is at the box's lowest corner.
      'Paving: corner size',
      'Rooflight: added',
      'Store wall: added',
      'Table: corner',
    ]);
  });
});
