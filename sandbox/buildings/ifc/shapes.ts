// Writes placements, and solids as styled extrusions.
import {
  cross,
  dot,
  type Finish,
  lengthOf,
  minus,
  type Point,
  rgbOf,
  type Solid,
  unit,
} from '../design/solids.js';
import { type Entities, quoted, real } from './entities.js';

export const ORIGIN: Point = [0, 0, 0];
export const EAST: Point = [1, 0, 0];
export const UP: Point = [0, 0, 1];

const reals = (values: number[]): string => `(${values.map(real).join()})`;

export class Shapes {
  /** This is the model's representation context. */
  readonly context: string;
  private readonly bodyContext: string;
  private readonly up: string;
  private readonly identity: string;

  constructor(private readonly data: Entities) {
    this.up = this.direction(UP);
    this.context = data.add(
      `IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,${this.axes(ORIGIN)},$)`,
    );
    this.bodyContext = data.add(
      `IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,${this.context},$,.MODEL_VIEW.,$)`,
    );
    this.identity = data.add(
      `IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,${this.point(ORIGIN)},1.,$)`,
    );
  }

  placement(parent: string, origin: Point = ORIGIN, axis: Point = EAST): string {
    return this.data.append(`IFCLOCALPLACEMENT(${parent},${this.axes(origin, UP, axis)})`);
  }

  /** Writes the shape of one product. */
  own(solids: Solid[]): string {
    return this.productShape(this.swept(solids));
  }

  /** Writes a type's shape, for its occurrences to share. */
  map(solids: Solid[]): string {
    return this.data.append(`IFCREPRESENTATIONMAP(${this.axes(ORIGIN)},${this.swept(solids)})`);
  }

  mapped(map: string): string {
    const item = this.data.append(`IFCMAPPEDITEM(${map},${this.identity})`);
    return this.productShape(this.body('MappedRepresentation', [item]));
  }

  private productShape(body: string): string {
    return this.data.append(`IFCPRODUCTDEFINITIONSHAPE($,$,(${body}))`);
  }

  private swept(solids: Solid[]): string {
    return this.body(
      'SweptSolid',
      solids.map((solid) => this.extrusion(solid)),
    );
  }

  private body(type: string, items: string[]): string {
    return this.data.append(
      `IFCSHAPEREPRESENTATION(${this.bodyContext},'Body','${type}',(${items.join()}))`,
    );
  }

  private extrusion({ outline, along, finish }: Solid): string {
    const { data } = this;
    const [origin] = outline;
    const zAxis = unit(along);
    const xAxis = unit(minus(outline[1], origin));
    const yAxis = cross(zAxis, xAxis);
    const points = outline.map((corner) => {
      const offset = minus(corner, origin);
      return `(${real(dot(offset, xAxis))},${real(dot(offset, yAxis))})`;
    });
    const ring = `${points.join()},${points[0]}`;
    const profile = data.once(ring, () => {
      const list = data.append(`IFCCARTESIANPOINTLIST2D((${ring}))`);
      const curve = data.append(`IFCINDEXEDPOLYCURVE(${list},$,.F.)`);
      return data.append(`IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,${curve})`);
    });
    const position = this.axes(origin, zAxis, xAxis);
    const solid = data.append(
      `IFCEXTRUDEDAREASOLID(${profile},${position},${this.up},${real(lengthOf(along))})`,
    );
    data.append(`IFCSTYLEDITEM(${solid},(${this.style(finish)}),$)`);
    return solid;
  }

  private style(finish: Finish): string {
    const { data } = this;
    return data.once(`style ${finish.name}`, () => {
      const rgb = rgbOf(finish).map((byte) => real(byte / 255));
      const colour = data.add(`IFCCOLOURRGB($,${rgb.join()})`);
      const shading = data.add(
        `IFCSURFACESTYLESHADING(${colour},${real(finish.glossy ? 0.3 : 0)})`,
      );
      return data.add(`IFCSURFACESTYLE(${quoted(finish.name)},.BOTH.,(${shading}))`);
    });
  }

  private axes(origin: Point, zAxis: Point = UP, xAxis: Point = EAST): string {
    return this.data.add(
      `IFCAXIS2PLACEMENT3D(${this.point(origin)},${this.direction(zAxis)},${this.direction(xAxis)})`,
    );
  }

  private point(coordinates: Point): string {
    return this.data.add(`IFCCARTESIANPOINT(${reals(coordinates)})`);
  }

  private direction(ratios: Point): string {
    return this.data.add(`IFCDIRECTION(${reals(ratios)})`);
  }
}
