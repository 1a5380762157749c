// Digests the records of each shape that web-ifc has to work out, by cutting, sweeping or following
// curves. There it can give another solid for noise in the last digit, or for openings in another
// order. So the same recipe is the same shape, whatever triangles came of it.
import { SHAPE } from '../../formats/ifc/mend/shapes.js';
import type { ClassName } from '../../formats/ifc/records.js';
import {
  Enumeration,
  idOf,
  idsOf,
  numberOf,
  Reference,
  textOf,
  Typed,
  type Value,
} from '../../formats/ifc/values.js';
import { memoize, relate, type Source } from '../source.js';
import { type Digest, hashText, stir } from './digests.js';
import { type Frames, relativeTo } from './frames.js';

/** The triangles of these items follow directly from their numbers, which are also the most by far. */
const PLAIN: ClassName[] = [
  'IfcPolyline',
  'IfcDirection',
  'IfcFacetedBrep',
  'IfcTessellatedItem',
  'IfcShellBasedSurfaceModel',
  'IfcFaceBasedSurfaceModel',
  'IfcPlacement',
  'IfcCartesianTransformationOperator',
];
/** These items are plain if all that they refer to is. */
const COMPOSED: ClassName[] = ['IfcMappedItem', 'IfcExtrudedAreaSolid'];
/** The lists of records in these classes are sets, whose order means nothing. */
const WITH_SETS: ClassName[] = [
  'IfcProductRepresentation',
  'IfcRepresentation',
  'IfcConnectedFaceSet',
  'IfcFace',
  'IfcPolygonalFaceSet',
  'IfcShellBasedSurfaceModel',
  'IfcFaceBasedSurfaceModel',
  'IfcArbitraryProfileDefWithVoids',
];
/** The numbers in these classes are no lengths. Nor are typed values, such as a curve's parameter. */
const UNITLESS: ClassName[] = ['IfcDirection', 'IfcCartesianTransformationOperator'];
/** Records that nest deeper have no digest, nor do those whose sum would lose small changes. */
const [MAX_DEPTH, MAX_SUM] = [200, 1e8];
/** Any digest that includes this is void as well. */
const VOID: Digest = { text: 0, numbers: NaN };

export class Recipes {
  private readonly known = new Map<number, Digest>();
  private readonly openings: Map<number, number[]>;
  private readonly wholes: Map<number, number[]>;
  private depth = 0;

  constructor(
    private readonly source: Source,
    private readonly frames: Frames,
    private readonly metresPerUnit: number,
  ) {
    this.openings = relate(source, 'IfcRelVoidsElement');
    this.wholes = relate(source, 'IfcRelAggregates', { objectsAt: 5, targetAt: 4 });
  }

  /** Returns nothing for an element that is plain and not cut. */
  of(element: number): Digest | undefined {
    const shape = this.source.records.argumentsOf(element)[SHAPE];
    const cuts = this.cutsOf(element);
    if (!cuts && this.isPlain(idOf(shape))) return undefined;
    const digest = digestList([this.digestValue(shape, 1, false), cuts ?? digestList([])]);
    return Number.isNaN(digest.numbers) ? undefined : digest;
  }

  /** Digests an element's openings, and those of the wholes that it is a part of, which cut it too. */
  private readonly cutsOf = memoize((element: number): Digest | null => {
    const placed = (id: number, digest: Digest): Digest => {
      const matrix = relativeTo(this.frames.of(element), this.frames.of(id));
      return digestList([digest, ...matrix.map((numbers) => ({ text: 0, numbers }))]);
    };
    const own = (this.openings.get(element) ?? []).map((id) =>
      placed(id, this.digestValue(this.source.records.argumentsOf(id)[SHAPE], 1, false)),
    );
    const inherited = (this.wholes.get(element) ?? []).flatMap((whole) => {
      const cuts = this.deeper(() => this.cutsOf(whole), VOID);
      return cuts ? [placed(whole, cuts)] : [];
    });
    return own.length + inherited.length > 0 ? digestSet([...own, ...inherited]) : null;
  });

  private readonly isPlain = memoize((id: number | undefined): boolean => {
    const { records } = this.source;
    const isAny = (names: ClassName[]): boolean => names.some((name) => records.is(id, name));
    if (records.is(id, 'IfcRepresentationContext')) return true;
    if (records.is(id, 'IfcRepresentationItem') && !isAny(COMPOSED)) return isAny(PLAIN);
    return this.deeper(() => idsOf(records.argumentsOf(id)).every(this.isPlain), false);
  });

  private readonly ruleOf = memoize((ancestry: readonly string[]) => ({
    hash: hashText(ancestry.at(0) ?? null),
    // A context says nothing of the shape, and leads to the rest of the project.
    isContext: ancestry.includes('IfcRepresentationContext'),
    isUnitless: UNITLESS.some((name) => ancestry.includes(name)),
    hasSets: WITH_SETS.some((name) => ancestry.includes(name)),
  }));

  private digestRecord(id: number): Digest {
    let digest = this.known.get(id);
    if (digest) return digest;
    this.known.set(id, VOID);
    const { records } = this.source;
    const { hash, isContext, isUnitless, hasSets } = this.ruleOf(records.ancestryOf(id));
    const scale = isUnitless ? 1 : this.metresPerUnit;
    const values = isContext ? [] : records.argumentsOf(id);
    const parts = values.map((value) => this.digestValue(value, scale, hasSets));
    digest = digestList(parts, hash);
    this.known.set(id, digest);
    return digest;
  }

  private digestValue(value: Value | undefined, scale: number, isSet: boolean): Digest {
    if (value instanceof Reference) return this.deeper(() => this.digestRecord(value.id), VOID);
    if (value instanceof Typed) {
      return digestList([this.digestValue(value.value, 1, false)], hashText(value.type));
    }
    if (Array.isArray(value)) {
      const digestParts = (): Digest[] => value.map((part) => this.digestValue(part, scale, false));
      const parts = this.deeper(digestParts, [VOID]);
      return isSet && value[0] instanceof Reference ? digestSet(parts) : digestList(parts);
    }
    const number = numberOf(value);
    if (number !== undefined) return { text: 1, numbers: number * scale };
    const text = value instanceof Enumeration ? value.name : textOf(value);
    return { text: hashText(text ?? null), numbers: 0 };
  }

  private deeper<Result>(step: () => Result, tooDeep: Result): Result {
    if (this.depth >= MAX_DEPTH) return tooDeep;
    this.depth++;
    const result = step();
    this.depth--;
    return result;
  }
}

/** Each place has its own weight, of 1 to 2 either way, so that no change shrinks or cancels another. */
function digestList(parts: Digest[], seed = 0): Digest {
  let [text, numbers] = [seed, 0];
  for (const part of parts) {
    text = stir(stir(text, part.text), 0);
    numbers += (Math.sign(text) + text / 2 ** 31) * part.numbers;
  }
  return { text: text >>> 0, numbers: Math.abs(numbers) < MAX_SUM ? numbers : NaN };
}

/** The members weigh alike, so each is first bent: two that move opposite ways must not cancel. */
function digestSet(members: Digest[]): Digest {
  let [text, numbers] = [0, 0];
  for (const member of members) {
    text = (text + stir(member.text, 1)) >>> 0;
    numbers += 1.5 * member.numbers + Math.sin(10 * member.numbers + 1) / 20;
  }
  return { text, numbers };
}
