import { readFileSync } from 'node:fs';
import { validateXML } from 'xmllint-wasm';
import type { MeshFile } from '../../mesh/files.js';

/** Debian's python3-collada installs the schema here. */
const RESOURCES = '/usr/lib/python3/dist-packages/collada/resources';

const xmlSchema = { fileName: 'xml.xsd', contents: readFileSync(`${RESOURCES}/xsd.xml`, 'utf8') };
const schema = readFileSync(`${RESOURCES}/schema-1.4.1.xml`, 'utf8').replace(
  'http://www.w3.org/2001/03/xml.xsd',
  xmlSchema.fileName,
);

/** Lists violations of the COLLADA 1.4.1 schema. It is slow to compile, so pass many files. */
export async function schemaFaults(files: MeshFile[]) {
  const { errors } = await validateXML({
    xml: files.map(({ name, bytes }) => ({ fileName: name, contents: bytes })),
    schema: { fileName: 'collada.xsd', contents: schema },
    preload: xmlSchema,
    maxMemoryPages: 16_384,
    modifyArguments: (given) => ['--huge', ...given],
  });
  return errors.map(({ rawMessage }) => rawMessage.slice(0, 300));
}
