import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { build } from 'esbuild';
import { bimOf, officeOf } from '../catalog/office.js';
import { fileOf } from '../catalog/models.js';
import { examplesIn } from '../support/operations.js';
import { idOf } from '../support/world.js';
import { useBrowserFixture } from './fixture.js';
import { sees } from './tab.js';

/** What a partner's page adds to the recipe: a camera above one element, and a handler for clicks. */
const AROUND_THE_RECIPE = `
import { AmbientLight, OrthographicCamera, Scene, WebGLRenderer } from 'three';

const { url, key, id, x, z } = Object.fromEntries(new URLSearchParams(location.search));
async function graphql(query, variables) {
  const headers = { 'content-type': 'application/json', authorization: 'Bearer ' + key };
  const response = await fetch(url, { method: 'POST', headers, body: JSON.stringify({ query, variables }) });
  return (await response.json()).data;
}
const model = await loadModel(graphql, id);
const camera = new OrthographicCamera(-5, 5, 5, -5);
camera.position.set(Number(x), 100, Number(z));
camera.rotateX(-Math.PI / 2);
const renderer = new WebGLRenderer();
renderer.setSize(400, 400);
renderer.render(new Scene().add(model, new AmbientLight()), camera);
renderer.domElement.onclick = (click) => {
  const featureId = pick(click, camera, model);
  if (featureId !== undefined) showProperties(graphql, id, featureId, document.querySelector('table'));
};
document.body.append(renderer.domElement, 'Draw calls: ' + renderer.info.render.calls);`;

const WITH_MODEL_VIEWER = `
import { ModelViewerElement } from '@google/model-viewer';

ModelViewerElement.meshoptDecoderLocation = 'data:text/javascript,';
const viewer = Object.assign(new ModelViewerElement(), { src: new URLSearchParams(location.search).get('src') });
viewer.addEventListener('load', () => document.body.append('Height: ' + viewer.getDimensions().y.toFixed(2)));
document.body.append(viewer);`;

describe("a partner's own page, at another origin", () => {
  const fixture = useBrowserFixture();

  async function openWith(contents: string, parameters: Record<string, string>) {
    const { outputFiles } = await build({
      stdin: { contents, resolveDir: process.cwd() },
      ...({ bundle: true, format: 'esm', write: false } as const),
    });
    const html =
      '<link rel=icon href="data:,"><table></table><script type=module src=page.js></script>';
    const server = createServer(({ url }, response) => {
      const isScript = url === '/page.js';
      response.setHeader('content-type', isScript ? 'text/javascript' : 'text/html');
      response.end(isScript ? outputFiles[0].text : html);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    fixture.afterTabs(() => server.close());
    const { port } = server.address() as AddressInfo;
    return (await fixture.open(`http://127.0.0.1:${port}/?${new URLSearchParams(parameters)}`))
      .page;
  }

  it("picks an element in three.js and shows its properties, by the manual's recipe", async () => {
    const { graph, demo } = fixture;
    const { key } = await graph.withNewKey(['READ']);
    const id = await graph.upload('office.ifc', officeOf().replace('EI 30', '<b>EI 30</b>'));
    const [recipe] = examplesIn('docs/buildings.md', 'js');
    const parameters = { url: `${demo.url}/graphql`, key: key!, id, x: '0', z: '0' };
    const page = await openWith(recipe + AROUND_THE_RECIPE, parameters);
    await sees(page, 'Draw calls: 1');

    // The partition stands two metres north of the wall under the camera, and a metre is 40 pixels.
    await page.locator('canvas').click({ position: { x: 200, y: 120 } });
    await sees(page, 'Partition');
    expect(await page.locator('tr').allInnerTexts()).toEqual([
      'Pset_WallCommon\tFireRating\t<b>EI 30</b>\t',
      'Pset_WallCommon\tIsExternal\tfalse\t',
      'Source\tMaker\tMaker of Stud 100\t',
    ]);
    await page.locator('canvas').click({ position: { x: 200, y: 200 } });
    await sees(page, 'Außenwand Nord');
  });

  it("shows a vendor's IFC file in <model-viewer>, upright and at its size", async () => {
    const { graph } = fixture;
    const id = await idOf(graph, 'files', 'alder-mill.ifc');
    const { elements } = await bimOf(
      graph,
      id,
      'elements(first: 250) { nodes { bounds { min max } } }',
    );
    const heights = elements.nodes.flatMap(({ bounds }: any) => [bounds.min[1], bounds.max[1]]);
    const { viewUrl } = await fileOf(graph, id, 'viewUrl');

    const page = await openWith(WITH_MODEL_VIEWER, { src: viewUrl });
    const shown = await page.getByText('Height:').innerText({ timeout: 180_000 });
    expect(shown).toContain(`Height: ${(Math.max(...heights) - Math.min(...heights)).toFixed(2)}`);
  });
});
