import axe from 'axe-core';
import type { Page } from 'playwright-core';
import sharp from 'sharp';
import { Matrix4, Vector3 } from 'three';
import { fileOf, gltfOf } from '../catalog/models.js';
import { bimOf, officeOf, parts } from '../catalog/office.js';
import { copyOf, ifc, prism } from '../mesh/ifc-fixtures.js';
import { idOf } from '../support/world.js';
import { useBrowserFixture } from './fixture.js';
import { button, modelSizeIn, region, rowsOf, sees } from './tab.js';

const hues = {
  orange: (r: number, g: number, b: number) =>
    r > 150 && g > 0.4 * r && g < 0.62 * r && b < 0.3 * r,
  yellow: (r: number, g: number, b: number) => r > 150 && g > 0.66 * r && g < r && b < 0.3 * r,
  green: (r: number, g: number, b: number) => g > 90 && r < 0.4 * g && b < 0.65 * g,
  red: (r: number, g: number, b: number) => r > 130 && g < 0.33 * r && b > 0.6 * g && b < 0.33 * r,
  blue: (r: number, g: number, b: number) => b > 150 && b > 1.08 * g && r < 0.6 * b,
};

/** Takes pictures of the canvas until it has all of some hues and none of the others. */
async function drawn(page: Page, wanted: Partial<Record<keyof typeof hues, boolean>>) {
  const found: typeof wanted = {};
  for (const end = Date.now() + 120_000; Date.now() < end;) {
    const picture = await page.locator('canvas').screenshot({ mask: [page.locator('.pin')] });
    const pixels = await sharp(picture).removeAlpha().raw().toBuffer();
    for (const hue of Object.keys(wanted) as (keyof typeof hues)[]) {
      let count = 0;
      for (let at = 0; at < pixels.length; at += 3)
        if (hues[hue](pixels[at], pixels[at + 1], pixels[at + 2])) count++;
      found[hue] = count > 40;
    }
    if (JSON.stringify(found) === JSON.stringify(wanted)) break;
  }
  expect(found).toEqual(wanted);
}

const choose = (page: Page, name: string, label: string) =>
  page.getByRole('combobox', { name }).selectOption({ label });
const pinOf = (page: Page, title: string) =>
  page.locator('.pins').getByRole('button', { name: title });

describe("a site's page", () => {
  const fixture = useBrowserFixture();
  const siteId = async (name: string) => {
    const { sites } = await fixture.graph.data('{ sites { nodes { id name } } }');
    return sites.nodes.find((site: any) => site.name === name).id as string;
  };
  async function visit(name: string, view: Record<string, string> = {}, width = 1280) {
    const query = new URLSearchParams({ id: await siteId(name), ...view });
    const opened = await fixture.open(`/#/site?${query}`, { viewport: { width, height: 800 } });
    return { ...opened, size: await modelSizeIn(opened.page) };
  }

  it('is reached from the navigation by a key that only reads one site, and starts no job', async () => {
    const { graph, demo } = fixture;
    const { key } = await graph.withNewKey(['READ'], [await siteId('Alder Mill')]);
    const { page } = await fixture.signIn(demo.url, key!);

    await page.getByRole('link', { name: 'Visit' }).click();
    await sees(rowsOf(page, 'Sites'), 'Alder Mill');
    expect(await rowsOf(page, 'Sites').count()).toBe(1);
    const scripts = await page.evaluate(() =>
      performance.getEntriesByType('resource').map(({ name }) => name),
    );
    expect(scripts.filter((name) => name.includes('/stage-'))).toEqual([]);
    await rowsOf(page, 'Sites').getByRole('link').click();

    expect((await modelSizeIn(page)).y).toBeGreaterThan(10);
    await page.locator('.site-heading img').waitFor();
    await sees(region(page, 'Projects and folders'), 'Documents');
    await page.locator('canvas').click();
    await sees(region(page, 'Details'), 'GlobalId');
    expect(await page.getByText(/issue/i).filter({ visible: true }).count()).toBe(0);

    await rowsOf(page, 'Models and scans').getByText('Alder Mill laser survey').click();
    await page.getByRole('application', { name: 'alder-mill-survey.las' }).waitFor();
    await drawn(page, { blue: true });
    expect((await graph.data('{ jobs { totalCount } }')).jobs.totalCount).toBe(0);
  });

  it('isolates a storey and colours a filter from the keyboard, and keeps the view in its URL', async () => {
    const { page, size } = await visit('Alder Mill');
    await pinOf(page, 'Crack above the entrance').waitFor();

    await choose(page, 'Storey', 'Second floor');
    await pinOf(page, 'Crack above the entrance').waitFor({ state: 'hidden' });
    expect((await modelSizeIn(page)).y).toBeLessThan(size.y / 4);
    await page.getByLabel('Find and colour elements').fill('partition');
    await sees(page, '2 matching elements');
    await drawn(page, { orange: true, blue: false });

    await rowsOf(page, 'Elements').getByRole('button').first().focus();
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('Enter');
    await button(region(page, 'Details'), 'EI 30').press('Enter');
    await button(page, 'FireRating: EI 30').waitFor();
    await page.locator('canvas').press('ArrowLeft');
    await page.waitForURL(/eye=/);
    const before = [page.url(), await modelSizeIn(page)];

    await page.reload();
    await button(region(page, 'Details'), 'Raise an issue here').waitFor();
    await sees(page, /\d matching element/);
    await drawn(page, { orange: true, blue: false });
    expect([page.url(), await modelSizeIn(page)]).toEqual(before);
    expect(
      await rowsOf(page, 'Elements').nth(1).getByRole('button').getAttribute('aria-current'),
    ).toBe('true');
  });

  it('compares two versions in colour, with the values that changed', async () => {
    const { page } = await visit('Alder Mill');
    await choose(page, 'Model', 'Alder Mill design model');
    const earlier = await page
      .getByRole('option', { name: '1 version back' })
      .getAttribute('value');

    await page.getByRole('combobox', { name: 'Changes since' }).selectOption(earlier);

    await sees(page, '2 added7 changed1 removed');
    await drawn(page, { green: true, yellow: true, red: true, blue: false });
    await button(page, 'Partition Changed properties · Ground floor').click();
    expect(await page.locator('del, ins').first().innerText()).toBe('EI 30');
    expect(await page.locator('ins').allInnerTexts()).toEqual(['EI 60']);
    await rowsOf(page, 'Changes').getByText('Removed').click();
    await sees(region(page, 'Details'), 'It has been removed.');
  });

  /** Clicks the model, raises an issue there, and checks its pin and what the vendor was told. */
  async function raiseAt(
    page: Page,
    fileId: string,
    position: { x: number; y: number },
    title: string,
  ) {
    await page.locator('canvas').click({ position });
    await button(page, 'Raise an issue here').click();
    await page.getByLabel('Title').fill(title);
    await button(page, 'Raise the issue').dblclick();
    await sees(rowsOf(page, 'Open issues'), title);

    await page.reload();
    await pinOf(page, title).waitFor();
    const tip = await pinOf(page, title).evaluate((pin) => {
      const [mark, canvas] = [pin.parentElement!, document.querySelector('canvas')!].map((each) =>
        each.getBoundingClientRect(),
      );
      return { x: mark.x - canvas.x, y: mark.y - canvas.y };
    });
    expect(Math.hypot(tip.x - position.x, tip.y - position.y)).toBeLessThan(1.5);

    // A pin would land there by any two mistakes that cancel, so the graph is asked as well.
    const { issues } = await fixture.graph.data(
      `query ($title: String) { issues(filter: { search: $title }) {
        nodes { position elementGlobalIds scene { placements { file { id } matrix } } } } }`,
      { title },
    );
    expect(issues.nodes).toHaveLength(1);
    const [{ position: inScene, elementGlobalIds, scene }] = issues.nodes;
    const { matrix } = scene.placements.find(({ file }: any) => file.id === fileId);
    const point = new Vector3(...inScene).applyMatrix4(new Matrix4().fromArray(matrix).invert());
    const { element } = await bimOf(
      fixture.graph,
      fileId,
      `element(globalId: "${elementGlobalIds[0]}") { name bounds { min max } }`,
    );
    const [min, max] = [element.bounds.min, element.bounds.max].map((each) => new Vector3(...each));
    expect(point.clone().clamp(min, max).distanceTo(point)).toBeLessThan(0.001);
    return { name: element.name, depth: max.z - point.z };
  }

  it('pins a new issue where a turned and shifted model was clicked, and resolves it', async () => {
    const model = await idOf(fixture.graph, 'files', 'alder-mill.ifc');
    // The camera looks north at the first floor, between two windows.
    const { page } = await visit('Alder Mill', { model, eye: '3.1_7_40_3.1_7_0' });
    const { width, height } = (await page.locator('canvas').boundingBox())!;
    const position = { x: Math.round(width / 2), y: Math.round(height / 2) };

    expect(await raiseAt(page, model, position, 'Loose <b>brick</b>')).toEqual({
      name: 'South wall',
      depth: expect.closeTo(0, 3),
    });

    await button(page, 'Resolve').click();
    await button(page, 'Reopen').waitFor();
    await rowsOf(page, 'Open issues').getByText('Loose').waitFor({ state: 'detached' });
  });

  it('pins it as well on a model that lies far from the origin', async () => {
    const { graph } = fixture;
    const fileId = await graph.upload(
      'far.ifc',
      officeOf(parts.slice(0, 1), [430_000_000, 5_400_000_000]),
    );
    const projectId = await idOf(graph, 'projects', 'Alder Mill refurbishment');
    const { copyFile } = await graph.data(
      'mutation ($input: CopyFileInput!) { copyFile(input: $input) { job { file { id } } } }',
      { input: { fileId, projectId, waitSeconds: 60 } },
    );
    const model = copyFile.job.file.id;
    const { page } = await visit('Alder Mill', { model });

    const { name } = await raiseAt(page, model, { x: 440, y: 230 }, 'Far away');

    expect(name).toBe('Außenwand Nord');
    const { file } = await graph.data(`{ file(id: "${model}") { viewOffset } }`);
    expect(Math.hypot(...file.viewOffset)).toBeGreaterThan(5_000_000);
  });

  it('picks and colours one of many instances, and frames them without a stray one', async () => {
    const points = [...Array.from({ length: 120 }, (_, i) => `${i * 3}.,0.,0.`), '90000.,0.,0.'];
    const copies = points.map((point, i) => copyOf(20, 1000 + i * 10, point));
    const model = await fixture.graph.upload(
      'piles.ifc',
      ifc([prism(20, 200), ...copies].join('\n')),
    );
    // The camera faces the eighth copy.
    const { page, size } = await visit('Alder Mill', {
      model,
      eye: '23_0.5_12_23_0.5_0',
      search: 'guid1080',
    });
    const view = await fetch((await fileOf(fixture.graph, model, 'viewUrl')).viewUrl);
    expect(await view.text()).toContain('EXT_mesh_gpu_instancing');

    expect(size.x).toBeCloseTo(359, 1);
    await drawn(page, { orange: true });
    await page.locator('canvas').click();
    await sees(region(page, 'Details'), 'guid1070');
  });

  it("shows a model's textures under the page's policy", async () => {
    const create = { width: 4, height: 4, channels: 3, background: '#2060ff' } as const;
    const png = await sharp({ create }).png().toBuffer();
    const uri = (bytes: Buffer, type: string) => `data:${type};base64,${bytes.toString('base64')}`;
    const gltf = JSON.parse(gltfOf(1, uri(gltfOf(1).bin, 'application/octet-stream')).gltf);
    gltf.accessors.push({ bufferView: 0, componentType: 5126, count: 3, type: 'VEC2' });
    gltf.meshes[0].primitives = [{ attributes: { POSITION: 0, TEXCOORD_0: 1 }, material: 0 }];
    gltf.materials = [{ pbrMetallicRoughness: { baseColorTexture: { index: 0 } } }];
    Object.assign(gltf, { textures: [{ source: 0 }], images: [{ uri: uri(png, 'image/png') }] });
    const model = await fixture.graph.upload('sign.gltf', JSON.stringify(gltf));

    const { page } = await visit('Alder Mill', { model });

    await drawn(page, { blue: true });
  });

  it('says why a model cannot be shown, and that a site is not there', async () => {
    const model = await fixture.graph.upload('broken.glb', 'This is no model.');
    const { page, tab } = await fixture.open(
      `/#/site?id=${await siteId('Alder Mill')}&model=${model}`,
    );
    tab.expectFailedRequests('422');

    await sees(page.getByRole('alert'), /The model cannot be shown\. \w/);
    expect(await button(page, 'Try again').count()).toBe(0);
    await page.goto(`${fixture.demo.url}/#/site?id=gone`);
    await sees(page, 'No such site');
  });

  it("says that a model's vendor is down, and shows the model once it is back", async () => {
    const setOutage = (isDown: boolean) =>
      fixture.graph.data(
        `mutation { demoSetOutage(input: { source: "survey", isDown: ${isDown} }) { __typename } }`,
      );
    await setOutage(true);
    const { page, tab } = await fixture.open(`/#/site?id=${await siteId('Lindenhof Library')}`);
    tab.expectFailedRequests('50[23]');
    await sees(page.locator('.stage').getByRole('alert'), 'Cintoo');
    await sees(rowsOf(page, 'Open issues'), 'Duct clashes');

    await setOutage(false);

    await pinOf(page, 'Duct clashes').waitFor();
    await rowsOf(page, 'Elements').first().waitFor();
    await page.getByRole('alert').first().waitFor({ state: 'detached' });
  });

  it('passes axe and fits a phone, with an issue open', async () => {
    const { page } = await visit('Alder Mill', {}, 390);
    await rowsOf(page, 'Open issues').getByText('Crack above').click();
    await sees(region(page, 'Details'), 'The gauge is fitted.');

    await page.evaluate(axe.source);
    const { violations } = await page.evaluate<axe.AxeResults>('axe.run({ preload: false })');
    expect(
      violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
    ).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBe(0);
  });
});
