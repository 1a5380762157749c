// Describes what the viewer is to show, in plain values, so that a page need not load three.js.

/** Holds x, y and z in a model's own coordinates, with Y up. */
export type Point = number[];

/** An element keeps its `own` colour, takes another, is a faint `ghost`, or is not drawn. */
export type Look = 'own' | 'ghost' | 'hidden' | `#${string}`;

/** Says how a building's elements look, by their feature ids. */
export interface Paint {
  /** Gives the look of the elements that are in no group. */
  rest: Look;
  groups?: { ids: number[]; look: Look }[];
  /** Hides all other elements, whatever their look. */
  only?: number[];
  /** These are highlighted, and show through what is in front of them. */
  selected?: number[];
}

/** Says where a click met a model. */
export interface Hit {
  fileId: string;
  point: Point;
  featureId?: number;
}
