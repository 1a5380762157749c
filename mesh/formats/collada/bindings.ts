import type { XmlElement } from '../../io/xml-element.js';

/** The material that an instance binds to one symbol, and the UV sets that its textures use. */
export interface MaterialUse {
  target: string;
  sets?: { name?: string; set: number }[];
}

/** The contents of an `<instance_material>`. */
export interface Binding extends Partial<MaterialUse> {
  symbol?: string;
}

export function bindingsOf(instance: XmlElement): Binding[] | undefined {
  const elements = instance.child('bind_material', 'technique_common')?.all('instance_material');
  return elements?.map((element) => ({
    symbol: element.attribute('symbol'),
    target: element.attribute('target'),
    sets: element.all('bind_vertex_input').map((input) => ({
      name: input.attribute('semantic'),
      set: Number(input.attribute('input_set')),
    })),
  }));
}

export function usesOf(symbols: string[], bindings: Binding[] = []): MaterialUse[] {
  // A single binding is unambiguous, even if the primitive names no symbol.
  if (bindings.length === 1 && symbols.length === 1) return [useOf(symbols[0], bindings[0])];
  const bySymbol = new Map(bindings.map((it) => [it.symbol ?? '', it]));
  return symbols.map((symbol) => useOf(symbol, bySymbol.get(symbol)));
}

function useOf(symbol: string, binding: Binding | undefined): MaterialUse {
  return { target: binding?.target ?? symbol, sets: binding?.sets };
}
