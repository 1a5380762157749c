import { Growable } from './growable.js';
import type { XmlElement } from './xml-element.js';
import { STEP } from './xml-tree.js';

/** A `Map` by the elements of one document, which need not be hashed since they are numbered. */
export class ElementMap<Value> {
  /** In the order in which they were added. */
  readonly values: Value[] = [];
  /** By element, the place of its value plus one. */
  private readonly places = new Growable(Uint32Array);

  get({ index }: XmlElement): Value | undefined {
    const { data } = this.places;
    const number = (index / STEP) | 0;
    const place = number < data.length ? data[number] : 0;
    return place === 0 ? undefined : this.values[place - 1];
  }

  /** For an element that has no value yet. */
  add({ index }: XmlElement, value: Value): Value {
    const { places } = this;
    const number = (index / STEP) | 0;
    if (number >= places.length) places.claim(number + 1 - places.length);
    places.data[number] = this.values.push(value);
    return value;
  }
}
