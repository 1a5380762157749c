import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { defaultLimits } from '../../mesh/checks/limits.js';
import { Warnings } from '../../mesh/checks/warnings.js';
import type { XmlElement } from '../../mesh/io/xml-element.js';
import { parseXml, parseZippedXml } from '../../mesh/io/xml-parser.js';
import { RowReader } from '../../mesh/io/xml-rows.js';
import { readZip, writeZip, type ZipEntry } from '../../mesh/io/zip.js';

interface Plain {
  name: string;
  values: (string | undefined)[];
  text: string;
  children: Plain[];
}

const KEYS = ['id', 'i', 'idea'];
const options = { format: 'XML', limits: defaultLimits, warnings: new Warnings() };
const parse = (text: string, encoding: BufferEncoding = 'utf8') =>
  parseXml(Buffer.from(text, encoding), options);

const toPlain = (element: XmlElement): Plain => ({
  name: element.name,
  values: KEYS.map((key) => element.attribute(key)),
  text: element.text.trim(),
  children: element.children.map(toPlain),
});

function bySaxes(text: string): Plain {
  const open: Plain[] = [{ name: '', values: [], text: '', children: [] }];
  const parser = new SaxesParser();
  const addText = (more: string) => void (open[0].children.length === 0 && (open[0].text += more));
  parser.on('opentag', ({ name, attributes }) => {
    const values = KEYS.map((key) => attributes[key]);
    open.unshift({ name: name.replace(/.*:/, ''), values, text: '', children: [] });
    open[1].children.push(open[0]);
  });
  parser.on('closetag', () => Object.assign(open[0], { text: open.shift()!.text.trim() }));
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.write(text).close();
  return open[0].children[0];
}

const oneOf = fc.constantFrom<string>;
const joined = (part: fc.Arbitrary<string>) =>
  fc.array(part, { maxLength: 4 }).map((parts) => parts.join(''));
const words = joined(oneOf('a', '7', ' ', '>', '/', '=', 'é東', '&amp;', '&#x41;', '&#66;'));
const attributes = fc
  .tuple(fc.shuffledSubarray(KEYS), words, oneOf('"', "'"), oneOf('=', ' = '), oneOf(' ', '\r\n'))
  .map(([keys, value, mark, sign, gap]) =>
    keys.map((key) => `${gap}${key}${sign}${mark}${key}${value}${mark}`).join(''),
  );
const other = oneOf('\r\n', '<!-- <a> -->', '<![CDATA[<b>&amp;]]>', '<?tool x="1"?>', '"');
const { element } = fc.letrec<{ element: string }>((tie) => ({
  element: fc
    .tuple(
      oneOf('p', 'pp', 'm:p', 'node'),
      attributes,
      oneOf('', ' '),
      joined(fc.oneof({ maxDepth: 3 }, words, other, tie('element'))),
    )
    .map(([name, all, gap, inside]) =>
      inside ? `<${name}${all}${gap}>${inside}</${name}${gap}>` : `<${name}${all}${gap}/>`,
    ),
}));
const prologue = oneOf('', '<?xml version="1.0"?>\n', '<!DOCTYPE p [<!ENTITY e "a>b">]>');

const inChunks = (bytes: Buffer, size: number) =>
  ({
    bytes,
    size: bytes.length,
    *chunks() {
      for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
    },
  }) as unknown as ZipEntry;

it('reads rows of numbers in any spelling, in chunks of any size', async () => {
  const value = oneOf('0', '17', '-2.5', '1e3', '.5', ' 4 ', '1234567890', '0.12345678901234567');
  const row = fc.record({
    values: fc.tuple(value, value),
    order: fc.shuffledSubarray([0, 1, 2], { minLength: 3 }),
    name: oneOf('v', 'm:v'),
    mark: oneOf('"', "'"),
    sign: oneOf('=', ' = '),
    end: oneOf('/>', ' />\r\n', '></NAME>', '/><!-- <v/> -->', '/><vv x="9"/>'),
  });
  const property = fc.asyncProperty(fc.array(row), fc.nat(200), async (rows, extra) => {
    const tags = rows.map(({ values, order, name, mark, sign, end }) => {
      const parts = order.map(
        (i) => ` ${['x', 'y', 'note'][i]}${sign}${mark}${values[i] ?? '/>'}${mark}`,
      );
      return `<${name}${parts.join('')}${end.replace('NAME', name)}`;
    });
    const found: number[] = [];
    const reader = new RowReader({
      name: 'v',
      columns: ['x', 'y'],
      required: 2,
      areIndices: false,
      store: (numbers, count) => found.push(...numbers.subarray(0, count * 2)),
    });
    const entry = inChunks(Buffer.from(`<list>${tags.join('')}</list>`), extra + 1);
    await parseZippedXml(entry, { ...options, rowReaders: new Map([['list', reader]]) });

    expect(found).toEqual(rows.flatMap(({ values }) => values.map(Number)));
  });

  await fc.assert(property, { seed: 1, numRuns: 500 });
});

it('reads what saxes reads, whole or in chunks of any size', async () => {
  const property = fc.asyncProperty(prologue, element, fc.nat(40), async (head, root, extra) => {
    const bytes = Buffer.from(head + root);
    const entry = inChunks(bytes, extra + 1);

    expect(toPlain(parseXml(bytes, options))).toEqual(bySaxes(head + root));
    expect(toPlain(await parseZippedXml(entry, options))).toEqual(bySaxes(head + root));
  });

  await fc.assert(property, { seed: 1, numRuns: 500 });
});

it('keeps what it read from a zipped file, though it frees the chunks that it no longer needs', async () => {
  const kinds = [
    (n: number) => `<p id="only ${n}"/>`,
    (n: number) => `<p id="text ${n}">words ${n}</p>`,
    (n: number) => `<p i="${n}"/>`.repeat(300),
    () => '',
  ];
  const gap = `<!--${'-x'.repeat(5000)}-->`.repeat(150);
  const parts = Array.from({ length: 16 }, (_, n) => `${kinds[n % 4](n)}<pp/>${gap}`);
  const bytes = Buffer.from(`<node><pp/>${parts.join('')}</node>`);
  const [entry] = await readZip(await writeZip([{ name: 'a.xml', bytes }]), defaultLimits);

  expect(toPlain(await parseZippedXml(entry, options))).toEqual(bySaxes(bytes.toString()));
});

it('zips a file whose name starts like a Windows drive', async () => {
  const zip = await writeZip([{ name: 'A: hall.obj', bytes: Buffer.from('v') }]);

  expect(await readZip(zip, defaultLimits)).toMatchObject([{ name: 'A_ hall.obj', size: 1 }]);
});

it.each([0, 65_520, 65_536, 200_000])('decodes an entity %i bytes after the last text', (gap) => {
  const { children } = parse(`<a><b>one</b><!--${' '.repeat(gap)}--><b>R&amp;D</b><b>two</b></a>`);

  expect(children.map(({ text }) => text)).toEqual(['one', 'R&D', 'two']);
});

it('finds a namespace by any prefix, from any ancestor', () => {
  const inner = parse('<a xmlns="one" xmlns:x="two"><b><x:c id="1" x:id="2"/></b></a>').child('b');

  expect([inner!.namespace, inner!.child('c')!.namespace]).toEqual(['one', 'two']);
  expect(inner!.child('c')!.attributeIn('two', 'id')).toBe('2');
});

it('lets through unescaped names and dashes in a comment, and reads a declared code page', () => {
  const head = '<?xml version="1.0" encoding="windows-1251"?><!---- x -- y ---->';

  expect(parse(`${head}<a id="<R&D> \xc4"/>`, 'latin1').attribute('id')).toBe('<R&D> Д');
});

it.each([
  ['<a>\n<b></a>', 'line 2: the XML is not well formed ("<b>" is closed by another tag)'],
  ['<a id=1/>', 'an attribute has no value in quotes'],
  ['<a id="5" pipe"><b id="c"/></a>', 'an attribute has no value in quotes'],
  ['<a>1 < 2</a>', 'a "<" starts no tag'],
  ['<a>\n<!-- </a>', 'line 2: the file ends inside <a>'],
  ['plain words', 'the file holds no XML element'],
])('refuses %j', (text, fault) => {
  expect(() => parse(text)).toThrow(fault);
});
