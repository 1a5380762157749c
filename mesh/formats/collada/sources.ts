import { quote } from '../../errors.js';
import type { XmlElement } from '../../io/xml-element.js';
import type { ColladaDocument } from './document.js';
import type { Floats } from './numbers.js';

/** The `<source>` that an input names. Ids repeat between meshes, so `scope` is searched first. */
export function sourceOf(
  document: ColladaDocument,
  input: XmlElement,
  scope: XmlElement,
): XmlElement | undefined {
  const url = input.attribute('source') ?? '';
  const id = url.replace(/^#/, '');
  return (
    scope.all('source').find((it) => it.attribute('id') === id) ?? document.find('source', url)
  );
}

export function requireSource(
  document: ColladaDocument,
  input: XmlElement,
  scope: XmlElement,
): XmlElement {
  const source = sourceOf(document, input, scope);
  if (source) return source;
  throw input.fault(`the source ${quote(input.attribute('source') ?? '')} is not defined`);
}

export function inputOf(parent: XmlElement | undefined, semantic: string): XmlElement | undefined {
  return parent?.all('input').find((input) => input.attribute('semantic') === semantic);
}

/** An attribute that holds a count or an offset. */
export function wholeNumber(
  element: XmlElement | undefined,
  name: string,
  fallback: number,
): number {
  const text = element?.attribute(name);
  if (!element || text === undefined) return fallback;
  if (/^\s*\+?\d{1,15}\s*$/.test(text)) return Number(text);
  throw element.fault(`${name} of <${element.name}> must be a whole number, not ${quote(text)}`);
}

/** A source's values, `size` numbers to each. Where it has fewer, the rest are `filler`. */
export function readSource<T extends Floats>(
  document: ColladaDocument,
  source: XmlElement,
  Type: new (length: number) => T,
  size: number,
  filler = 0,
): T {
  const accessor = source.child('technique_common', 'accessor');
  const array =
    source.child('float_array') ??
    source.child('int_array') ??
    document.find('float_array', accessor?.attribute('source'));
  if (!array) return new Type(0);
  const numbers = document.numbers.floats(array, Type);
  const declared = wholeNumber(array, 'count', 0);
  if (numbers.length < declared) {
    document.context.warnings.add(
      'REPAIRED',
      array.fault(`an array declares ${declared} numbers but holds ${numbers.length}`).message,
    );
  }

  // A parameter without a name marks a number to step over. One of a matrix type spans many.
  const params = accessor?.all('param') ?? [];
  const stride = wholeNumber(accessor, 'stride', params.length || size) || 1;
  const named = params.flatMap((param, i) => (param.attribute('name') ? [i] : []));
  const skips = named.length > 0 && named.length < params.length;
  const columns = (skips ? named : Array.from({ length: size }, (_, i) => i))
    .filter((column) => column < stride)
    .slice(0, size);
  const offset = wholeNumber(accessor, 'offset', 0);
  const held = Math.floor((numbers.length - offset - (columns.at(-1) ?? 0) - 1) / stride) + 1;
  const count = Math.max(held, 0);
  if (!skips && stride === size) return numbers.subarray(offset, offset + count * size) as T;

  const values = new Type(count * size);
  values.fill(filler);
  for (let i = 0; i < count; i++) {
    for (let part = 0; part < columns.length; part++) {
      values[i * size + part] = numbers[offset + i * stride + columns[part]];
    }
  }
  return values;
}
