import { readFileSync } from 'node:fs';
import { scrape } from '../support/metrics.js';
import { useWorld } from '../support/world.js';

const text = readFileSync('docs/grafana-dashboard.json', 'utf8');
const { panels, templating } = JSON.parse(text);
const targets: { title: string; expr: string; legendFormat: string }[] = panels.flatMap(
  ({ title, targets = [] }: any) => targets.map((target: object) => ({ title, ...target })),
);
/** Prometheus adds these to every sample. */
const scrapeLabels = ['job', 'instance'];

const selectorsIn = (expr: string) => [...expr.matchAll(/(\w+)\{([^}]*)\}/g)];
const pairsIn = (labels: string) => [...labels.matchAll(/(\w+)(=~?)"([^"]*)"/g)];

describe('the metrics', () => {
  const world = useWorld();
  let samples: { name: string; labels: Record<string, string> }[];

  // A metric that has labels shows them only once it has a sample.
  beforeAll(async () => {
    const { gateway } = world;
    const fileId = await gateway.upload('broken.glb', 'This is no model.');
    await gateway.mutate('inspectMesh', { fileId, waitSeconds: 60 });
    await gateway.query('{ jobs(first: -1) { totalCount } }');
    for (let i = 0; i < 2; i++) await gateway.data('{ projects { nodes { rex { name } } } }');
    await gateway.gateway.platform.locks.hold('sync:ar', async () => {
      await gateway.mutate('syncSource', { source: 'ar', waitSeconds: 0 });
      samples = Object.keys(await scrape(gateway)).map((sample) => ({
        name: /^\w+/.exec(sample)![0],
        labels: Object.fromEntries(pairsIn(sample).map(([, label, , value]) => [label, value])),
      }));
    });
  });

  it.each(targets)('have the names and labels that the panel "$title" asks for', (target) => {
    const selectors = selectorsIn(target.expr);
    const named = target.expr.match(/\b(sitegraph|process|nodejs)_\w+/g);
    expect(selectors.map(([, name]) => name)).toEqual(named);

    const groupings = [...target.expr.matchAll(/by \(([^)]*)\)/g)].map(([, it]) => it.split(', '));
    const legend = [...target.legendFormat.matchAll(/\{\{(\w+)\}\}/g)].map(([, label]) => label);
    if (groupings.length > 0) expect(groupings[0]).toEqual(expect.arrayContaining(legend));

    for (const [, name, matchers] of selectors) {
      const own = pairsIn(matchers).filter(([, label]) => !scrapeLabels.includes(label));
      const labels = Object.fromEntries([
        ...[...groupings.flat(), ...legend]
          .filter((label) => !scrapeLabels.includes(label))
          .map((label) => [label, expect.any(String)]),
        ...own.map(([, label, , value]) => [label, value]),
      ]);
      expect(samples).toContainEqual({ name, labels: expect.objectContaining(labels) });
    }
  });

  it("have the one by which the dashboard finds Prometheus's jobs", () => {
    const [, name] = /^label_values\((\w+), job\)$/.exec(templating.list[1].query)!;
    expect(samples).toContainEqual({ name, labels: {} });
  });

  it('are all on the dashboard, and in the manual', () => {
    const ours = samples.flatMap(({ name }) =>
      name.startsWith('sitegraph_') ? name.replace(/_(bucket|sum|count)$/, '') : [],
    );
    const manual = readFileSync('docs/operations.md', 'utf8');
    expect(ours.filter((name) => !text.includes(name) || !manual.includes(name))).toEqual([]);
  });

  it('give the files and bytes of each source as `usage` does', async () => {
    const { gateway } = world;
    const { usage } = await gateway.data(
      '{ usage(groupBy: [SOURCE]) { source { name } fileCount size } }',
    );
    const metrics = await scrape(gateway);

    expect(usage).toHaveLength(4);
    for (const { source, fileCount, size } of [
      ...usage,
      { source: { name: 'tours' }, fileCount: 0, size: 0 },
    ]) {
      const labels = `{source="${source?.name ?? '(gateway)'}"}`;
      expect(metrics[`sitegraph_stored_files${labels}`]).toBe(fileCount);
      expect(metrics[`sitegraph_stored_bytes${labels}`]).toBe(size);
    }
  });
});
