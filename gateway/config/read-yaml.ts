import { readFileSync } from 'node:fs';
import { LineCounter, type Node, parseDocument, Scalar, visit, type YAMLError } from 'yaml';
import { readText } from '../../mesh/files.js';
import { ConfigError, messageOf } from '../../platform/errors/errors.js';

const QUOTE_IT = "Put the value in single quotes, as in 'value'";

/** Every value comes as text, so that a secret such as 0123 or 1e5 stays as it was typed. */
export function readYaml(path: string): unknown {
  const text = textOf(path);
  const lineCounter = new LineCounter();
  const options = { schema: 'failsafe', merge: true, prettyErrors: false, lineCounter };
  const document = parseDocument(text, options);
  const refuse = (offset: number, fault: string, advice?: string): never => {
    const { line, col } = lineCounter.linePos(offset);
    const place = `at line ${line}, column ${col}`;
    throw new ConfigError(`${path}: ${fault} ${place}${advice ? `. ${advice}` : ''}`);
  };
  const [error] = document.errors;
  if (error) refuse(error.pos[0], describeYamlError(error), adviceFor(error, text));

  // Left to YAML, each of these would quietly turn a secret into another.
  const startOf = ({ range }: Node): number => range?.[0] ?? 0;
  visit(document, {
    Alias(_role, node) {
      if (!node.resolve(document)) refuse(startOf(node), 'A value begins with *', QUOTE_IT);
    },
    Scalar(role, node) {
      if (node.tag?.startsWith('!')) refuse(startOf(node), 'A value begins with !', QUOTE_IT);
      if (role === 'key' || node.type !== Scalar.PLAIN) return;
      const value = String(node.value);
      if (/^[“”„‘’].*[“”‘’]$/.test(value)) refuse(startOf(node), 'Curly quotes', QUOTE_IT);
      if (/^(|~|null)$/i.test(value)) node.value = null;
    },
  });
  return document.toJS();
}

function textOf(path: string): string {
  try {
    return readText(readFileSync(path)).replace(/\r\n?/g, '\n');
  } catch (error) {
    throw new ConfigError(`${path} cannot be read: ${messageOf(error)}`);
  }
}

/** Drops what follows a colon, since that quotes the file and may hold a secret. */
function describeYamlError({ code, message }: YAMLError): string {
  return code === 'MULTIPLE_DOCS' ? 'A second document begins' : message.replace(/: .*/s, '');
}

function adviceFor({ pos: [offset] }: YAMLError, text: string): string | undefined {
  if (text.startsWith('${', offset - 1)) return `Within { } or [ ], write it as '\${NAME}'`;
  if (text.includes('\u00a0'))
    return 'The file has a no-break space, which YAML takes for a letter';
  return undefined;
}
