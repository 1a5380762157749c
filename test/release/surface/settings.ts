import type { parseConfig } from '../../../gateway/config/config.js';
import { type Terms, TermsBuilder } from './terms.js';

/** Lists every value, given or default, that is parsed from each sample, or else its error. */
export function settingTerms(parse: typeof parseConfig, samples: Record<string, unknown>): Terms {
  const terms = new TermsBuilder();
  const add = (path: string, value: unknown) => {
    if (value instanceof Map) return add(path, Object.fromEntries(value));
    if (value === undefined || /\.vendor\.(?!key$)/.test(path)) return;
    const isBlock = typeof value === 'object' && value && !('toJSON' in value);
    if (!isBlock || Object.keys(value).length === 0) {
      terms.offer(`${path} = ${JSON.stringify(value)}`);
    } else for (const [key, inner] of Object.entries(value)) add(`${path}.${key}`, inner);
  };
  for (const [name, sample] of Object.entries(samples)) {
    terms.offer(name);
    try {
      add(name, parse(sample, name));
    } catch (error) {
      terms.demand(name, `is refused: ${(error as Error).message}`);
    }
  }
  return terms.finish();
}
