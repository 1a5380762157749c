import type { XmlElement } from '../../io/xml-element.js';
import { escapeXml } from '../../io/xml-text.js';
import type { Metadata } from '../../scene/scene.js';

/** This entry holds, as JSON, the metadata that has no standard name. */
const OWN_ENTRY = 'sitegraph:extras';

/** Maps each key of a scene's metadata to its standard 3MF name. */
const METADATA_NAMES = new Map([
  ['title', 'Title'],
  ['author', 'Designer'],
  ['description', 'Description'],
  ['copyright', 'Copyright'],
  ['license', 'LicenseTerms'],
  ['rating', 'Rating'],
  ['created', 'CreationDate'],
  ['modified', 'ModificationDate'],
]);
const METADATA_KEYS = new Map([...METADATA_NAMES].map(([key, name]) => [name, key]));

/** Reads the metadata of an object or a build item, and returns undefined if it has none. */
export function readOwnMetadata(element: XmlElement): Metadata | undefined {
  const group = element.child('metadatagroup');
  const partNumber = element.attribute('partnumber');
  if (!group && !partNumber) return undefined;
  const metadata = { ...(group && readMetadata(group)), ...(partNumber && { partNumber }) };
  return Object.keys(metadata).length > 0 ? metadata : undefined;
}

/** Reads unprefixed entries and our own. Those with another prefix are a slicer's settings. */
export function readMetadata(parent: XmlElement): Metadata {
  const entries = parent.all('metadata').flatMap((entry): [string, unknown][] => {
    const name = entry.attribute('name') ?? '';
    const text = entry.text.trim();
    if (name === OWN_ENTRY) return Object.entries(entry.json());
    return text && name !== 'Application' && !name.includes(':')
      ? [[METADATA_KEYS.get(name) ?? name, text]]
      : [];
  });
  return Object.fromEntries(entries);
}

export function describeMetadata(metadata: Metadata): string {
  const entry = (name: string | undefined, text: string): string =>
    `<metadata name="${name}">${escapeXml(text)}</metadata>\n`;
  const all = Object.entries(metadata);
  const standard = all.filter(
    ([key, value]) => METADATA_NAMES.has(key) && typeof value === 'string',
  );
  const rest = all.filter((it) => !standard.includes(it));
  return (
    standard.map(([key, text]) => entry(METADATA_NAMES.get(key), String(text))).join('') +
    (rest.length > 0 ? entry(OWN_ENTRY, JSON.stringify(Object.fromEntries(rest))) : '')
  );
}
