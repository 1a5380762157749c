import { readFileSync } from 'node:fs';
import { buildSchema, type GraphQLEnumType } from 'graphql';
import type { Page } from 'playwright-core';
import { Client, eventually } from '../support/client.js';
import { ACCEPTED, register, useReceiver } from '../support/receiver.js';
import { useBrowserFixture } from './fixture.js';
import { button, region, rowsOf, sees } from './tab.js';

const fixture = useBrowserFixture();

const clientWith = (secret: string) => new Client(() => fixture.demo.url, secret);
const works = async (secret: string) =>
  !(await clientWith(secret).query('{ viewer { id } }')).errors;
const rowOf = (page: Page, name: string) => rowsOf(page, 'Keys').filter({ hasText: name });

async function makeKey(name: string, scopes: string[]): Promise<string> {
  const input = { name, scopes, allSites: true };
  return (await fixture.graph.mutate('createApiKey', input, 'secret')).secret;
}

describe('Keys', () => {
  it('offers every scope that can work, copies the secret, and tells the expiry truly', async () => {
    const { page } = await fixture.open('/#/keys', {
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    const schema = buildSchema(readFileSync('schema/public.graphql', 'utf8'));
    const scopes = (schema.getType('Scope') as GraphQLEnumType).getValues().map(({ name }) => name);
    const offered = () => page.getByRole('dialog').locator('code').allTextContents();
    await button(page, 'New key').click();
    await page.getByRole('textbox').fill('Surveyor');
    expect(await offered()).toEqual(scopes);

    await page.getByLabel('Sees').selectOption('Some sites');
    await button(page, 'Make the key').click();
    await sees(page.getByRole('alert'), 'Tick at least one site');
    expect(await offered()).toEqual(scopes.filter((name) => !/^(VENDOR|ADMIN)/.test(name)));
    await page.getByLabel('Casa Miramar').check();
    await page.getByLabel('Search the sites').fill('Alder');
    await page.keyboard.press('Enter');
    await eventually(async () => (await page.locator('[name=site]').count()) === 2);
    await page.getByLabel('Alder Mill').check();
    await page.getByLabel('Expires').selectOption('In 7 days');
    await button(page, 'Make the key').click();
    await button(page, 'Copy').click();
    await sees(page, 'Copied');

    expect(await works(await page.evaluate(() => navigator.clipboard.readText()))).toBe(true);
    await page.keyboard.press('Escape');
    for (const text of ['expires in 7 days', 'Casa Miramar', 'Alder Mill'])
      await sees(rowOf(page, 'Surveyor'), text);
  });

  it('shows a key’s last use and activity, and rotates it with a grace period', async () => {
    await makeKey('Idle', ['READ']);
    const old = await makeKey('Busy', ['READ']);
    for (let count = 0; count < 3; count++) await works(old);
    const { page } = await fixture.open('/#/keys');
    await sees(rowOf(page, 'Idle'), 'no use on record');
    await sees(rowOf(page, 'Busy'), 'last used');

    await button(page, 'Activity of Busy').click();
    expect(await page.getByRole('dialog').locator('dd').first().textContent()).toBe('3');
    await page.keyboard.press('Escape');

    await button(page, 'Rotate Busy').click();
    await button(page, 'Rotate the key').click();
    const fresh = await page.getByLabel('The new key').inputValue();
    expect([fresh === old, await works(old), await works(fresh)]).toEqual([false, true, true]);
    await sees(rowOf(page, 'Busy'), 'old secret ends in');
  });

  it('shows a partner its own key, and stays signed in when that is rotated at once', async () => {
    const old = await makeKey('Glazier', ['CONVERT']);
    const { tab, page } = await fixture.signIn('/#/keys', old);
    tab.expectFailedRequests('401');
    await sees(region(page, 'Glazier'), 'upload and convert');
    await sees(region(page, 'Activity'), 'Requests');
    expect(await region(page, 'Webhooks').count()).toBe(0);

    await button(page, 'Rotate Glazier').click();
    await page.getByLabel('The old secret').selectOption('0');
    await button(page, 'Rotate the key').click();
    const fresh = await page.getByLabel('The new key').inputValue();
    expect([await works(old), await works(fresh)]).toEqual([false, true]);
    await page.reload();
    await region(page, 'Glazier').waitFor();
  });

  it('leads a partner from a page that its key lacks to one that it has', async () => {
    const { page } = await fixture.signIn('/#/sites', await makeKey('Roofer', ['READ']));
    await page.getByRole('heading', { name: 'Overview', level: 1 }).waitFor();
  });

  it('lists keys past the first page, newest first, and finds one', async () => {
    for (let count = 0; count < 101; count++) await makeKey(`Crew ${count}`, ['READ']);
    await makeKey('Latecomer', ['READ']);
    const { page } = await fixture.open('/#/keys');
    await sees(page, 'Latecomer');
    await page.getByRole('searchbox').fill('crew 100');
    await eventually(async () => (await rowsOf(page, 'Keys').count()) === 1);
  });
});

describe('webhooks', () => {
  const receiver = useReceiver(() => fixture.graph);

  it('lets a partner make its own, see it fail, turn it on, send again and delete it', async () => {
    const secret = await makeKey('Fitter', ['READ', 'CONVERT', 'WEBHOOKS']);
    const partner = clientWith(secret);
    await register(fixture.graph, receiver.endpoint());
    await register(partner, receiver.endpoint());
    const endpoint = receiver.endpoint(() => ({ status: 410 }));
    const { page } = await fixture.signIn('/#/keys', secret);

    await button(page, 'New webhook').click();
    await page.getByLabel('URL').fill(endpoint.url.replace('//', '//name:word@'));
    await button(page, 'Make the webhook').click();
    await sees(page.getByRole('alert'), /^URL: Expected no credentials/);
    await page.getByLabel('URL').fill(endpoint.url);
    await button(page, 'Make the webhook').click();
    expect(await page.getByLabel('The new signing secret').inputValue()).toMatch(/^whsec_/);
    await page.keyboard.press('Escape');
    await button(page, `Deliveries to ${endpoint.url}`).click();
    expect(await rowsOf(page, 'Webhooks').count()).toBe(2);

    await partner.upload('arrival.txt', 'Hello');
    const oldest = rowsOf(page, 'Deliveries').last();
    await sees(oldest, /^Failed$/);
    await oldest.getByText('Attempts and message').click();
    await sees(oldest, '410');
    await sees(oldest, 'arrival.txt');
    expect(await button(page, 'Send again').count()).toBe(0);
    await page.keyboard.press('Escape');

    endpoint.reply = () => ACCEPTED;
    await button(page, `Turn on ${endpoint.url}`).click();
    await sees(rowsOf(page, 'Webhooks').last(), /^On$/);
    await button(page, `Deliveries to ${endpoint.url}`).click();
    await button(oldest, 'Send again').click();
    await sees(oldest, /^Delivered$/);
    expect(endpoint.posts.filter(({ id }) => id === endpoint.posts[0].id)).toHaveLength(2);
    await page.keyboard.press('Escape');

    await button(page, `Delete ${endpoint.url}`).click();
    await button(page, 'Delete the webhook').click();
    await eventually(async () => (await rowsOf(page, 'Webhooks').count()) === 1);
  });
});
