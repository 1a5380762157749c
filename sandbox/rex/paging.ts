import type { Call } from './api.js';
import { listOf, templated, type Collection } from './hal.js';

const defaultSize = 20;
const largestSize = 100;

/** Spring takes the first of a repeated parameter, and the default for a value it cannot use. */
function wholeNumber(text: string | null): number {
  return /^\d+$/.test(text ?? '') ? Number(text) : 0;
}

/** Returns undefined for a relation, by which Spring does not sort. */
function sortValue(record: object, property: string): string | number | undefined {
  const path = property.split('.');
  if (['project', 'parent'].includes(path[0])) return undefined;
  const value = path.reduce<unknown>(
    (holder, name) => (holder as Record<string, unknown> | null | undefined)?.[name],
    record,
  );
  if (value instanceof Date) return value.getTime();
  return typeof value === 'string' || typeof value === 'number' ? value : undefined;
}

function sorted<T extends object>(records: T[], orders: string[]): T[] {
  // The sort is stable, so the first order decides by being applied last.
  return orders.reduceRight((result, order) => {
    const [property, direction] = order.split(',');
    const sign = direction?.toLowerCase() === 'desc' ? -1 : 1;
    return result.toSorted((left, right) => {
      const [a = '', b = ''] = [sortValue(left, property), sortValue(right, property)];
      return sign * (Number(a > b) - Number(a < b));
    });
  }, records);
}

/** Returns one page. Its `next` and `prev` links drop the caller's `sort` and `projection`. */
export async function pageOf<T extends object>(
  call: Call,
  collection: Collection,
  records: T[],
  show: (call: Call, record: T) => Promise<object> | object,
): Promise<object> {
  const { query } = call;
  const size = Math.min(wholeNumber(query.get('size')) || defaultSize, largestSize);
  const number = wholeNumber(query.get('page'));
  const totalPages = Math.ceil(records.length / size);
  const items = sorted(records, query.getAll('sort')).slice(number * size, (number + 1) * size);
  const linkTo = (page: number) => {
    const kept = [...query].filter(([name]) => !/^(page|size|sort|projection)$/.test(name));
    const search = new URLSearchParams([...kept, ['page', `${page}`], ['size', `${size}`]]);
    return templated(`${call.base}${call.path}?${search}`, '{&sort,projection}');
  };
  return {
    ...listOf(call, collection, await Promise.all(items.map((item) => show(call, item)))),
    _links: {
      self: linkTo(number),
      next: number + 1 < totalPages ? linkTo(number + 1) : undefined,
      prev: number > 0 ? linkTo(number - 1) : undefined,
    },
    page: { size, totalElements: records.length, totalPages, number },
  };
}
