// What an IFC file says of a building, apart from its triangles. It is plain data.
import type { Warning } from '../checks/warnings.js';

export interface Building<Element extends BuildingElement = BuildingElement> {
  schema: 'IFC2X3' | 'IFC4' | 'IFC4X3';
  /** The lowest comes first. */
  storeys: Storey[];
  /** Maps the class of each element to its supertypes, nearest first. */
  supertypes: Record<string, string[]>;
  /** An element's index here is its feature id. */
  elements: Element[];
  warnings: Warning[];
}

export interface Storey {
  globalId: string;
  name: string | null;
  /** This is in metres. */
  elevation: number | null;
  elementCount: number;
}

export interface BuildingElement {
  globalId: string;
  /** This is the exact class, such as `IfcWallStandardCase`. */
  ifcType: string;
  name: string | null;
  typeName: string | null;
  /** This is an index into the building's `storeys`. */
  storey: number | null;
  /** This is the index of the element that it is a part of. */
  parent: number | null;
  /** These are sorted, and no name appears twice. */
  materials: string[];
  /**
   * These include the type's, and are sorted by set, name and value. A name with two values has two
   * entries. Elements may share the same lists and objects, so they must not be changed.
   */
  properties: ElementProperty[];
  quantities: ElementProperty[];
}

export type SimpleValue = string | number | boolean | null;

/** A list or an enumeration of several values is an array, and a range or a table is an object. */
export type PropertyValue = SimpleValue | PropertyValue[] | { [name: string]: PropertyValue };

export interface ElementProperty {
  set: string | null;
  name: string;
  /** A measure is in SI. */
  value: PropertyValue;
  /** This is the SI unit of a measure, such as `m2`. */
  unit: string | null;
}

/** An element with what only its shape can tell. */
export interface SurveyedElement extends BuildingElement {
  /** This is true if the model for viewing has triangles with the element's feature id. */
  isDrawn: boolean;
  /** The box around its own shape, in the scene's world space: metres, with Y up. */
  bounds: { min: number[]; max: number[] } | null;
  /** This is all that `differencesOf` needs to compare two versions of the element. */
  fingerprint: string;
}
