import type { XmlElement } from '../../io/xml-element.js';
import { escapeXml } from '../../io/xml-text.js';
import type { Metadata } from '../../scene/scene.js';

/** Our own `<extra>` technique keeps metadata, and names that the `name` attribute cannot hold. */
const PROFILE = 'Sitegraph';

/** Maps each key of scene metadata to its element in `<asset>` or `<contributor>`. */
export const ASSET_FIELDS = {
  author: 'author',
  description: 'comments',
  copyright: 'copyright',
  title: 'title',
};

function ownExtra(element: XmlElement, name: string): XmlElement | undefined {
  if (!element.child('extra')) return undefined;
  const techniques = element.all('extra').flatMap((extra) => extra.all('technique'));
  return techniques.find((it) => it.attribute('profile') === PROFILE)?.child(name);
}

export function nameOf(element: XmlElement): string {
  const name = ownExtra(element, 'name')?.text ?? element.attribute('name');
  return name ?? element.attribute('id') ?? '';
}

export function metadataOf(element: XmlElement): Metadata | undefined {
  return ownExtra(element, 'metadata')?.json();
}

/** Returns the opening tag of a named element, and the `<extra>` that must be its last child. */
export function describeNamed(
  tag: string,
  id: string,
  name: string,
  metadata: Metadata = {},
): { open: string; extra: string } {
  // In COLLADA 1.4 a name is an XML name. Validators differ on which letters those may have.
  const legal = name
    .replace(/[^\w.\xc0-\xd6\xd8-\xf6\xf8-\xff-]/g, '_')
    .replace(/^(?![A-Za-z_\xc0-\xff])/, '_');
  const fields = [
    legal === name ? '' : `<name>${escapeXml(name)}</name>`,
    Object.keys(metadata).length > 0
      ? `<metadata>${escapeXml(JSON.stringify(metadata))}</metadata>`
      : '',
  ].join('');
  return {
    open: `<${tag} id="${id}" name="${name ? legal : id}">\n`,
    extra: fields && `<extra><technique profile="${PROFILE}">${fields}</technique></extra>\n`,
  };
}
