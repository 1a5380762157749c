// The least that any program on web-ifc must do: build each shape of a file, and copy its arrays
// out. It takes the file and the number of triangles that it should find.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as WebIfc from 'web-ifc';

const { IfcAPI } = createRequire(import.meta.url)('web-ifc') as typeof WebIfc;

const [path, expected] = process.argv.slice(2);
const api = new IfcAPI();
await api.Init();
// Circles get as many segments as we give them, so that both sides build the same triangles.
const model = api.OpenModel(readFileSync(path), { CIRCLE_SEGMENTS: 24 });
let triangles = 0;
api.StreamAllMeshes(model, ({ geometries }) => {
  for (let i = 0; i < geometries.size(); i++) {
    const { geometryExpressID, geomType } = geometries.get(i);
    if (geomType !== 0) continue;
    const solid = api.GetGeometry(model, geometryExpressID);
    api.GetVertexArray(solid.GetVertexData(), solid.GetVertexDataSize());
    triangles += api.GetIndexArray(solid.GetIndexData(), solid.GetIndexDataSize()).length / 3;
    solid.delete();
  }
});
if (triangles !== Number(expected))
  throw new Error(`web-ifc built ${triangles} triangles, not ${expected}.`);
