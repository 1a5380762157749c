import { utimesSync, writeFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import type { Page } from 'playwright-core';
import sharp from 'sharp';
import { ZipFile } from 'yazl';
import { createSite } from '../support/world.js';
import { drop, type Files, holdUploads, triangle, unzippedBy, useDisk } from './converting.js';
import { useBrowserFixture } from './fixture.js';
import { button, downloadBy, region, rowsOf, sees } from './tab.js';

const fixture = useBrowserFixture();
const save = useDisk();

const library = 'newmtl paint\nmap_Kd texture.png\n';
const picture = (background: string) =>
  sharp({ create: { width: 2, height: 2, channels: 3, background } })
    .png()
    .toBuffer();

function zipOf(files: Files) {
  const zip = new ZipFile();
  for (const [name, bytes] of Object.entries(files)) zip.addBuffer(Buffer.from(bytes), name);
  zip.end();
  return buffer(zip.outputStream);
}

/** Drawing a preview in software takes seconds. */
const stallPreviews = (page: Page) => page.route(/\/views\//, () => undefined);

async function openConvert() {
  const opened = await fixture.open('/#/convert');
  await stallPreviews(opened.page);
  return opened;
}

async function convertTo(page: Page, format: string) {
  await page.getByRole('radio', { name: format, exact: true }).check();
  await button(page, 'Convert').click();
}

const resultOf = async (page: Page, title: string) =>
  (await downloadBy(page, button(region(page, title).first(), 'Download'))).bytes;

async function jobCount(operation: string): Promise<number> {
  const query = `{ jobs(filter: { operations: ["${operation}"] }) { totalCount } }`;
  return (await fixture.graph.data(query)).jobs.totalCount;
}

describe('the files of a conversion', () => {
  it('gives each of two models of one name the texture that was dropped with it', async () => {
    const { page } = await openConvert();
    const [red, blue] = [await picture('red'), await picture('blue')];
    const scene = (width: number, texture: Buffer) =>
      save({ 'scene.obj': triangle(width, 'a.mtl'), 'a.mtl': library, 'texture.png': texture });

    await drop(page, scene(2, red), 3);
    await drop(page, scene(30, blue), 6);
    await convertTo(page, 'GLB');

    const zip = await unzippedBy(page, button(page, 'Download all results'));
    const found = Object.values(zip).map((glb) => [
      glb.includes('"max":[30,'),
      glb.includes(red),
      glb.includes(blue),
    ]);
    expect(found.sort()).toEqual([
      [false, true, false],
      [true, false, true],
    ]);
  });

  it('converts every model in a zip, with textures from another', async () => {
    const { page } = await openConvert();
    const red = await picture('red');
    const models = { 'a.obj': triangle(1, 'a.mtl'), 'deep/ü.obj': triangle(2), 'a.mtl': library };
    const zips = {
      'models.zip': await zipOf({ ...models, '__MACOSX/._a.obj': 'junk' }),
      'maps.zip': await zipOf({ 'textures/texture.png': red }),
    };

    await drop(page, save(zips), 4);
    await convertTo(page, 'GLB');

    const zip = await unzippedBy(page, button(region(page, '2 models to GLB'), 'Download all'));
    expect(Object.keys(zip).sort()).toEqual(['a.glb', 'ü.glb']);
    expect(zip['a.glb'].includes(red)).toBe(true);
  });

  it('passes over clutter in a folder, names what it leaves out, and reads a gzipped model', async () => {
    const { page } = await openConvert();
    const files = {
      'job/Icon\r': '',
      'job/._shed.obj': 'junk',
      'job/house.skp': 'SketchUp',
      'job/shed.obj.gz': gzipSync(triangle(7)),
    };

    await drop(page, save(files), 2);
    await sees(page, 'house.skp will be left out');
    await convertTo(page, 'OBJ');

    expect(String(await resultOf(page, 'shed.obj.gz to OBJ'))).toContain('v 7 0 0');
  });

  it('converts a dropped file as it was last saved, and asks again for a chosen one', async () => {
    const { page } = await openConvert();
    const saveAgain = (path: string, width: number) => {
      writeFileSync(path, triangle(width));
      utimesSync(path, width, width);
    };
    const [path] = save({ 'part.obj': triangle(1) });
    await drop(page, [path], 1);
    await convertTo(page, 'STL');
    await sees(region(page, 'part.obj to STL'), /^Done$/);

    saveAgain(path, 5000);
    await convertTo(page, 'OBJ');
    expect(String(await resultOf(page, 'part.obj to OBJ'))).toContain('v 5000 0 0');

    await button(page, 'Remove all').click();
    await page.getByLabel('Drop files').setInputFiles(path);
    await sees(page, 'among 1 file');
    saveAgain(path, 6000);
    await convertTo(page, 'PLY');
    await sees(page.getByRole('alert'), 'part.obj has changed or moved on disk. Add it again.');
  });

  it('offers Retry only once the missing buffer has been added, and then uses it', async () => {
    const { page } = await openConvert();
    const gltf = JSON.stringify({
      asset: { version: '2.0' },
      scenes: [{ nodes: [0] }],
      nodes: [{ mesh: 0 }],
      meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
      accessors: [{ bufferView: 0, componentType: 5126, count: 3, type: 'VEC3' }],
      bufferViews: [{ buffer: 0, byteLength: 36 }],
      buffers: [{ uri: 'roof.bin', byteLength: 36 }],
    });
    const positions = new Uint8Array(Float32Array.of(0, 0, 0, 9, 0, 0, 0, 1, 0).buffer);
    await drop(page, save({ 'roof.gltf': gltf }), 1);
    await convertTo(page, 'OBJ');
    const card = region(page, 'roof.gltf to OBJ');
    await sees(card.getByRole('alert'), 'roof.bin');
    expect(await button(card, 'Retry').count()).toBe(0);

    await drop(page, save({ 'roof.bin': positions }), 2);
    await button(card, 'Retry').click();

    expect(String(await resultOf(page, 'roof.gltf to OBJ'))).toContain('v 9 0 0');
    expect(await card.count()).toBe(1);
  });

  it('offers a scan only formats with points, unfolds a bad option, and thins it to LAS', async () => {
    const { page } = await openConvert();
    const offered = () => page.locator('.formats label:has(:enabled)').allTextContents();
    await drop(page, save({ 'shed.obj': triangle(1) }), 1);
    expect(await offered()).toContain('USDZ');
    expect(await offered()).not.toContain('LAS');
    await button(page, 'Remove shed.obj').click();

    const points = Array.from({ length: 400 }, (_, i) => `${i % 20}.5 ${i / 20} 1.5`).join('\n');
    await drop(page, save({ 'yard.txt': points }), 1);
    await button(page, 'Read as points: yard.txt').click();
    await sees(page, 'A laser scan needs');
    expect(await offered()).toEqual(['OBJ', 'PLY', 'glTF', 'GLB', 'REX', 'LAS']);
    await page.getByText('Options').click();
    await page.getByLabel('Most points kept').fill('-1');
    await page.getByText('Options').click();
    await convertTo(page, 'LAS');
    await page.locator('[name=maxPoints]:focus').fill('50');
    await button(page, 'Convert').click();

    expect((await resultOf(page, 'yard.txt to LAS')).readUInt32LE(107)).toBe(50);
  });
});

describe('work under way', () => {
  it('starts 40 models with one batch, and shows them again after a reload', async () => {
    const { page } = await openConvert();
    const before = await jobCount('convertMeshes');
    const files = Array.from({ length: 39 }, (_, i) => [`m${i}.obj`, triangle(i + 1)]);
    await drop(page, save({ ...Object.fromEntries(files), 'empty.ply': '' }), 40);
    await convertTo(page, 'STL');
    const card = region(page, '40 models to STL');
    await card.waitFor();

    await page.reload();

    await sees(card, 'In part');
    await sees(rowsOf(card, 'Models').getByRole('alert'), '"empty.ply" is empty');
    expect(Object.keys(await unzippedBy(page, button(card, 'Download all')))).toHaveLength(39);
    expect(await button(card, 'Retry').count()).toBe(0);
    expect(await rowsOf(page, 'Files').count()).toBe(40);
    expect(await page.getByRole('radio', { name: 'STL' }).isChecked()).toBe(true);
    expect(await jobCount('convertMeshes')).toBe(before + 1);
  });

  it('gives a partner a zip of its result, and shows its work to no other key', async () => {
    const site = await createSite(fixture.graph, 'Annex', []);
    const input = { name: 'Partner', scopes: ['CONVERT'], siteIds: [site] };
    const { secret } = await fixture.graph.mutate('createApiKey', input, 'secret');
    const { page } = await fixture.signIn('/#/convert', secret);
    await stallPreviews(page);
    await drop(page, save({ 'hut.obj': triangle(2, 'a.mtl'), 'a.mtl': 'newmtl paint\n' }), 2);
    await convertTo(page, 'OBJ');

    const zip = await unzippedBy(page, button(page, 'Download'));
    expect(Object.keys(zip).sort()).toEqual(['hut.mtl', 'hut.obj']);
    await button(page, 'Sign out').click();
    await sees(page, 'Nothing converted yet');
  });

  it('makes one job of two presses, however far apart', async () => {
    const { page } = await openConvert();
    const before = await jobCount('convertMesh');
    await drop(page, save({ 'once.obj': triangle(3) }), 1);

    await page.getByRole('radio', { name: 'USDZ' }).check();
    await button(page, 'Convert').dblclick({ delay: 125 });
    expect(String(await resultOf(page, 'once.obj to USDZ'))).toContain('#usda');
    await button(page, 'Convert').click();

    await sees(page, 'so it was not repeated');
    expect(await jobCount('convertMesh')).toBe(before + 1);
  });

  it('keeps an upload through a visit to Jobs, asks before a reload, and cancels it', async () => {
    const { page } = await openConvert();
    const release = await holdUploads(page, /slow/);
    await drop(page, save({ 'slow.obj': triangle(4) }), 1);
    await convertTo(page, 'OBJ');
    await page.getByRole('progressbar', { name: 'Upload' }).waitFor();

    await page.getByRole('link', { name: 'Jobs' }).click();
    const asked = page.waitForEvent('dialog');
    await page.evaluate(() => void setTimeout(() => location.reload()));
    expect((await asked).type()).toBe('beforeunload');
    await (await asked).dismiss();
    await page.getByRole('link', { name: 'Convert' }).click();
    await button(page, 'Cancel the upload').click();
    await sees(page, 'The upload was cancelled');
    await sees(page, 'Nothing converted yet');

    release();
    await button(page, 'Convert').click();
    expect(String(await resultOf(page, 'slow.obj to OBJ'))).toContain('v 4 0 0');
  });
});
