import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { type Terms, TermsBuilder } from './terms.js';

/** Says whether a user's program passes a value of the type in, or receives one. */
type Direction = 'in' | 'out';

export function manifestOf(root: string) {
  return JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as {
    version: string;
    bin: Record<string, string>;
    exports: Record<string, { types: string; default: string }>;
  };
}

/** Lists the package's executables, and what each of its entry points exports at run time. */
export async function valueTerms(
  root: string,
  load: (path: string) => Promise<object>,
): Promise<Terms> {
  const terms = new TermsBuilder();
  const { bin, exports } = manifestOf(root);
  for (const name of Object.keys(bin)) terms.offer(`bin ${name}`);
  for (const [entry, { default: path }] of Object.entries(exports)) {
    for (const [name, value] of Object.entries(await load(join(root, path)))) {
      terms.offer(`${join('sitegraph', entry)} ${name}: ${typeof value}`);
    }
  }
  return terms.finish();
}

/** Finds each entry point's declaration file, or with `fromSource` the file it is built from. */
export function typeEntriesOf(root: string, fromSource: boolean): Record<string, string> {
  const entries = Object.entries(manifestOf(root).exports).map(([entry, { types }]) => {
    const path = join(root, fromSource ? types.replace(/dist\/(.*)\.d\.ts$/, '$1.ts') : types);
    if (!existsSync(path)) throw new Error(`${path} is missing. Is the package built?`);
    return [join('sitegraph', entry), path];
  });
  return Object.fromEntries(entries);
}

/**
 * Lists every exported name, and every parameter, result and property that a value leads to.
 */
export function typeTerms(entries: Record<string, string>): Terms {
  const program = ts.createProgram(Object.values(entries), {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    lib: ['lib.es2023.d.ts'],
    types: [],
  });
  const checker = program.getTypeChecker();
  const terms = new TermsBuilder();
  const isBuiltIn = (symbol?: ts.Symbol) =>
    symbol?.declarations?.some((it) => program.isSourceFileDefaultLibrary(it.getSourceFile()));

  function addType(path: string, type: ts.Type, direction: Direction, above: ts.Type[]) {
    terms.offer(path);
    for (const member of type.isUnion() ? type.types : [type]) {
      const isShape = member.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection);
      const kind = isShape
        ? addShape(path, member, direction, above)
        : checker.typeToString(member);
      terms.offer(`${path}: ${kind}`);
      // A list of codes may grow. A program that was promised a number cannot cope with null.
      if (direction === 'out' && !member.isStringLiteral()) terms.demand(path, `may be ${kind}`);
    }
  }

  /** Adds the type's members, and returns its kind. */
  function addShape(path: string, type: ts.Type, direction: Direction, above: ts.Type[]): string {
    if (above.includes(type)) return 'itself';
    const within = [...above, type];
    const isList = checker.isArrayType(type) || checker.isTupleType(type);
    if (isList || (isBuiltIn(type.symbol) && type.symbol.flags & ts.SymbolFlags.Interface)) {
      const name = isList ? 'list' : type.symbol.name;
      const [inner] = checker.getTypeArguments(type as ts.TypeReference);
      const isWrapper = inner && !/\dArray$/.test(name);
      if (isWrapper) addType(`${path}<${name}>`, inner, direction, within);
      return name;
    }
    const signatures = [...type.getCallSignatures(), ...type.getConstructSignatures()];
    for (const signature of signatures) addSignature(path, signature, direction, within);
    for (const index of checker.getIndexInfosOfType(type)) {
      addType(`${path}[key]`, index.type, direction, within);
    }
    for (const property of type.getProperties()) {
      if (isBuiltIn(property) || property.name === 'prototype') continue;
      addType(`${path}.${property.name}`, checker.getTypeOfSymbol(property), direction, within);
      const isNeeded = direction === 'in' && !(property.flags & ts.SymbolFlags.Optional);
      if (isNeeded) terms.demand(path, `needs ${property.name}`);
    }
    return signatures.length > 0 ? 'function' : 'object';
  }

  function addSignature(path: string, call: ts.Signature, direction: Direction, above: ts.Type[]) {
    const opposite = direction === 'in' ? 'out' : 'in';
    for (const [index, parameter] of call.parameters.entries()) {
      const isOptional = checker.isOptionalParameter(parameter.valueDeclaration as never);
      // A default leaves `undefined` out of the type in source, but not in a declaration.
      const type = checker.getTypeOfSymbol(parameter);
      const given = isOptional ? checker.getNonNullableType(type) : type;
      addType(`${path}(${index + 1})`, given, opposite, above);
      if (opposite === 'in' && !isOptional) terms.demand(path, `needs argument ${index + 1}`);
    }
    addType(`${path}()`, call.getReturnType(), direction, above);
  }

  for (const [entry, file] of Object.entries(entries)) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file)!)!;
    for (const exported of checker.getExportsOfModule(module)) {
      const isAlias = exported.flags & ts.SymbolFlags.Alias;
      const symbol = isAlias ? checker.getAliasedSymbol(exported) : exported;
      if (symbol.flags & ts.SymbolFlags.Type) terms.offer(`${entry} type ${exported.name}`);
      if (symbol.flags & ts.SymbolFlags.Value) {
        addType(`${entry} ${exported.name}`, checker.getTypeOfSymbol(symbol), 'out', []);
      }
    }
  }
  return terms.finish();
}
