import { plainWords, withPlainField } from '../../gateway/console/graph/plain-words.js';
import { useBrowserFixture } from './fixture.js';

const fixture = useBrowserFixture();

async function refusalOf(mutation: string, input: object) {
  const { userErrors } = await fixture.graph.mutate(mutation, input);
  return plainWords(withPlainField(userErrors[0].message));
}

describe('the gateway’s messages, as the console words them', () => {
  it('name a field in words', async () => {
    expect(await refusalOf('createApiKey', { name: 'A', scopes: ['READ'], siteIds: [] })).toBe(
      'Sites: Give at least one site.',
    );
  });

  it('name no route when a vendor is down', async () => {
    const rex = async () => {
      const { sources } = await fixture.graph.data('{ sources { name vendor problem } }');
      return sources.find(({ vendor }: { vendor: string }) => vendor === 'REX');
    };
    await fixture.graph.data(
      `mutation ($name: String!) {
        demoSetOutage(input: { source: $name, isDown: true }) { __typename }
      }`,
      { name: (await rex()).name },
    );
    const { problem } = await rex();

    expect(problem).toMatch(/(GET|POST) \//);
    expect(plainWords(problem)).toMatch(/^REX "[\w-]+" is not working just now[^/]*$/);
  });

  it('name no HTTP method or field when an upload is unfinished', async () => {
    const input = { name: 'houseModel.stl', size: 100 };
    const { file } = await fixture.graph.mutate('createUpload', input, 'file { id }');

    expect(await refusalOf('convertMesh', { fileId: file.id, format: 'GLB' })).toBe(
      'The upload of "houseModel.stl" is not complete.',
    );
  });
});
