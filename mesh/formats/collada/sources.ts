import { quote } from '../../errors.js';
import { allocate, type ArrayType } from '../../io/pool.js';
import type { XmlElement } from '../../io/xml-element.js';
import type { ColladaDocument } from './document.js';
import { readFloats, type Floats } from './numbers.js';

/**
 * Finds and reads the `<source>` elements of a mesh or a skin. Ids may repeat, so its own sources
 * come first.
 */
export class Sources {
  private readonly own = new Map<string | undefined, XmlElement>();
  private readonly known = new Map<string, Floats>();

  constructor(
    private readonly document: ColladaDocument,
    scope: XmlElement,
  ) {
    for (const source of scope.all('source').reverse())
      this.own.set(source.attribute('id'), source);
  }

  find(input: XmlElement): XmlElement | undefined {
    const url = input.attribute('source') ?? '';
    return this.own.get(url[0] === '#' ? url.slice(1) : url) ?? this.document.find('source', url);
  }

  require(input: XmlElement): XmlElement {
    const source = this.find(input);
    if (source) return source;
    throw input.error(`the source ${quote(input.attribute('source') ?? '')} is not defined`);
  }

  /**
   * Reads a source as values of `size` numbers each. Any numbers that a value lacks are `filler`.
   */
  read<T extends Floats>(source: XmlElement, Type: ArrayType<T>, size: number, filler = 0): T {
    const key = `${source.index} ${size} ${Type.BYTES_PER_ELEMENT}`;
    const values = this.known.get(key) ?? readSource(this.document, source, Type, size, filler);
    this.known.set(key, values);
    return values as T;
  }
}

export function inputOf(parent: XmlElement | undefined, semantic: string): XmlElement | undefined {
  return parent?.all('input').find((input) => input.attribute('semantic') === semantic);
}

/** Reads an attribute that holds a count or an offset. */
export function wholeNumber(
  element: XmlElement | undefined,
  name: string,
  fallback: number,
): number {
  const number = element?.number(name);
  if (!element || number === undefined) return fallback;
  if (Number.isSafeInteger(number) && number >= 0) return number;
  const text = quote(element.attribute(name) ?? '');
  throw element.error(`${name} of <${element.name}> must be a whole number, not ${text}`);
}

function readSource<T extends Floats>(
  document: ColladaDocument,
  source: XmlElement,
  Type: ArrayType<T>,
  size: number,
  filler: number,
): T {
  const accessor = source.child('technique_common', 'accessor');
  const array =
    source.child('float_array') ??
    source.child('int_array') ??
    document.find('float_array', accessor?.attribute('source'));
  if (!array) return new Type(0);
  const numbers = readFloats(array, Type);
  const declared = wholeNumber(array, 'count', 0);
  if (numbers.length < declared) {
    document.context.warnings.add(
      'REPAIRED',
      array.error(`an array declares ${declared} numbers but holds ${numbers.length}`).message,
    );
  }

  const params = accessor?.all('param') ?? [];
  const stride = wholeNumber(accessor, 'stride', params.length || size) || 1;
  const offset = wholeNumber(accessor, 'offset', 0);
  if (stride === size && offset === 0 && numbers.length % size === 0 && size !== 4) return numbers;

  // A parameter without a name marks a number to skip. One of a matrix type spans many numbers.
  const named = params.flatMap((param, i) => (param.attribute('name') ? [i] : []));
  const skips = named.length > 0 && named.length < params.length;
  const columns = (skips ? named : Array.from({ length: size }, (_, i) => i))
    .filter((column) => column < stride)
    .slice(0, size);
  const held = Math.floor((numbers.length - offset - (columns.at(-1) ?? 0) - 1) / stride) + 1;
  const count = Math.max(held, 0);
  if (!skips && stride === size) return numbers.subarray(offset, offset + count * size) as T;

  const values = allocate(Type, count * size);
  values.fill(filler);
  for (let i = 0; i < count; i++) {
    for (let part = 0; part < columns.length; part++) {
      values[i * size + part] = numbers[offset + i * stride + columns[part]];
    }
  }
  return values;
}
