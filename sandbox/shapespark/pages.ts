import { escapeMarkup } from '../kit/index.js';
import type { Publication } from './state.js';

function page(title: string, body: string, head = ''): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(title)} (stand-in)</title>${head}
<style>
  body { margin: 0; background: #16222e; color: #eef2f6; font: 16px/1.5 system-ui, sans-serif }
  header { padding: .6rem 1.5rem; background: #f2b866; color: #16222e }
  main { max-width: 64rem; margin: auto; padding: 0 1.5rem 3rem }
  img { width: 100%; border-radius: .5rem }
  .panorama { overflow-x: auto }
  .panorama img { width: 200% }
</style>
<header>This is a stand-in from the Sitegraph sandbox, not Shapespark’s walkthrough viewer.</header>
<main>
<h1>${escapeMarkup(title)}</h1>
${body}
</main>
</html>`;
}

export function viewerPage({ title, author, panoramas }: Publication): string {
  const sections = panoramas.map(({ name }) => {
    const image = `<img loading="lazy" src="panoramas/${encodeURIComponent(name)}" alt="Panorama">`;
    return `<h2>${escapeMarkup(name)}</h2><div class="panorama" tabindex="0">${image}</div>`;
  });
  const byline = author ? `<p>By ${escapeMarkup(author)}</p>` : '';
  const body = [byline, '<img src="assets/cover.jpg" alt="Cover">', ...sections].join('\n');
  return page(title, body, '<link rel="icon" href="assets/favicon.ico">');
}

export function watchPage(name: string, running: boolean): string {
  return running
    ? page(name, '<p>The scene is being imported.</p>', '<meta http-equiv="refresh" content="1">')
    : page(name, '<p>The import did not succeed.</p>');
}
