import type { Description } from '../descriptions.js';
import { renderSize } from '../pictures/renders.js';

/**
 * Writes a line of text in WinAnsi, which is Latin-1 except for a few marks such as the apostrophe.
 */
function line(y: number, size: number, text: string): string {
  const encoded = text.replace(/[()\\]/g, '\\$&').replaceAll('’', '\x92');
  return `BT /Text ${size} Tf 50 ${y} Td (${encoded}) Tj ET`;
}

/** `data` holds one byte to a character. */
function stream(dictionary: string, data: string): string {
  return `<< ${dictionary} /Length ${data.length} >>\nstream\n${data}\nendstream`;
}

/** Writes a one-page A4 PDF with the exterior JPEG, the address and what is on each floor. */
export function brochureOf(
  { name, description, address, floors }: Description,
  jpeg: Buffer,
): Buffer {
  const page = [
    'q 595 0 0 335 0 507 cm /Cover Do Q 0.15 0.2 0.24 rg',
    line(450, 30, name),
    line(425, 12, `${address.street}, ${address.postcode} ${address.city}, ${address.country}`),
    line(385, 12, description),
    ...floors.flatMap((floor, i) => [
      line(335 - i * 46, 14, floor.name),
      line(318 - i * 46, 11, floor.zones.join(' · ')),
    ]),
    line(40, 8, 'An invented building, from the Sitegraph demo.'),
  ];
  const image = `/Subtype /Image /Width ${renderSize.width} /Height ${renderSize.height} /ColorSpace /DeviceRGB`;
  const objects = [
    '<< /Type /Catalog /Pages 2 0 R >>',
    '<< /Type /Pages /Kids [3 0 R] /Count 1 /MediaBox [0 0 595 842] >>',
    '<< /Type /Page /Parent 2 0 R /Contents 4 0 R /Resources << /Font << /Text 5 0 R >> /XObject << /Cover 6 0 R >> >> >>',
    stream('', page.join('\n')),
    '<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>',
    stream(`${image} /BitsPerComponent 8 /Filter /DCTDecode`, jpeg.toString('latin1')),
  ];

  let pdf = '%PDF-1.4\n%\xe2\xe3\xcf\xd3\n';
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  objects.forEach((object, i) => {
    table += `${String(pdf.length).padStart(10, '0')} 00000 n \n`;
    pdf += `${i + 1} 0 obj\n${object}\nendobj\n`;
  });
  const trailer = `trailer\n<< /Size ${objects.length + 1} /Root 1 0 R >>\nstartxref\n${pdf.length}\n%%EOF\n`;
  return Buffer.from(pdf + table + trailer, 'latin1');
}
