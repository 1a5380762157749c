import type { XmlElement } from '../../io/xml-element.js';

/** The material that an instance gives to one symbol, and the UV sets that its textures go by. */
export interface Use {
  target: string;
  sets?: { name?: string; set: number }[];
}

export function bindingsOf(instance: XmlElement | undefined): XmlElement[] | undefined {
  return instance?.child('bind_material', 'technique_common')?.all('instance_material');
}

export function usesOf(symbols: string[], bindings: XmlElement[] = []): Use[] {
  // With one binding there is no doubt, even if the primitive names no symbol.
  if (bindings.length === 1 && symbols.length === 1) return [useOf(symbols[0], bindings[0])];
  const bySymbol = new Map(bindings.map((it) => [it.attribute('symbol') ?? '', it]));
  return symbols.map((symbol) => useOf(symbol, bySymbol.get(symbol)));
}

function useOf(symbol: string, binding: XmlElement | undefined): Use {
  const sets = binding?.all('bind_vertex_input').map((input) => ({
    name: input.attribute('semantic'),
    set: Number(input.attribute('input_set')),
  }));
  return { target: binding?.attribute('target') ?? symbol, sets };
}
