/** Makes text safe inside an HTML, XML or SVG element or quoted attribute. */
export function escapeMarkup(text: string): string {
  // eslint-disable-next-line no-control-regex -- XML cannot hold these, even escaped.
  const printable = text.replace(/[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/g, '');
  return printable.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
