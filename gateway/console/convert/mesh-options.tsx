import type { ReactNode } from 'react';
import type {
  LengthUnit,
  MeshCompression,
  MeshFormat,
  MeshNormals,
  MeshOptionsInput,
  UpAxis,
} from '../generated/operations.js';
import { Check, Field, Options, textOf } from '../ui/form.js';

const units: Record<LengthUnit, string> = {
  METER: 'Metres',
  CENTIMETER: 'Centimetres',
  MILLIMETER: 'Millimetres',
  MICROMETER: 'Micrometres',
  INCH: 'Inches',
  FOOT: 'Feet',
};
const axes: Record<UpAxis, string> = { Y: 'Y', Z: 'Z' };
const compressions = { '': 'None', MESHOPT: 'Meshopt', DRACO: 'Draco' };
const normals = { '': 'As they are', SMOOTH: 'Smooth', FLAT: 'Flat' };
const textureSizes = { 512: '512 px', 1024: '1024 px', 2048: '2048 px', 4096: '4096 px' };

/** Lists the options that only some formats take. */
const formatsWith = {
  compression: ['GLB', 'GLTF'],
  webp: ['GLB', 'GLTF'],
  outputUnit: ['OBJ', 'STL', 'PLY', 'DAE', 'THREE_MF'],
  outputUpAxis: ['OBJ', 'STL', 'PLY', 'DAE'],
  ascii: ['STL', 'PLY'],
  zip: ['OBJ', 'GLTF', 'DAE'],
} satisfies Partial<Record<keyof MeshOptionsInput, MeshFormat[]>>;

export function MeshOptions({ format }: { format: MeshFormat }): ReactNode {
  const takes = (option: keyof typeof formatsWith): boolean =>
    formatsWith[option].some((each) => each === format);
  const assumed = format === 'THREE_MF' ? { unit: 'mm', up: 'Z' } : { unit: 'm', up: 'Y' };
  const select = (
    name: keyof MeshOptionsInput,
    label: string,
    labels: Record<string, string>,
  ): ReactNode => (
    <Field label={label}>
      <select name={name} defaultValue="">
        <Options labels={labels} />
      </select>
    </Field>
  );
  return (
    <details className="options">
      <summary>Options</summary>
      <div className="pairs">
        {select('sourceUnit', 'Source unit', {
          '': `As declared, or else ${assumed.unit}`,
          ...units,
        })}
        {select('sourceUpAxis', 'Source up axis', {
          '': `As declared, or else ${assumed.up}`,
          ...axes,
        })}
        {takes('outputUnit') && select('outputUnit', 'Result unit', { '': 'Default', ...units })}
        {takes('outputUpAxis') &&
          select('outputUpAxis', 'Result up axis', { '': 'Default', ...axes })}
        <Field label="Triangles or points kept, %">
          <input name="keep" type="number" min="1" max="100" placeholder="100" />
        </Field>
        {select('normals', 'Normals', normals)}
        {select('maxTextureSize', 'Largest texture', { ...textureSizes, '': 'Any size' })}
        {takes('compression') && select('compression', 'Compression', compressions)}
        <Check name="center">Centre at origin</Check>
        <Check name="weld">Weld points</Check>
        <Check name="flatten">Flatten the tree</Check>
        <Check name="dropMaterials">Drop materials</Check>
        {takes('webp') && <Check name="webp">WebP textures</Check>}
        {takes('ascii') && <Check name="ascii">Write as text</Check>}
        {takes('zip') && <Check name="zip">As one zip</Check>}
      </div>
    </details>
  );
}

/**
 * Returns only the options that were changed, so that a plain conversion is the same job that a
 * preview asks for.
 */
export function optionsOf(values: FormData): MeshOptionsInput {
  const chosen = <Value extends string>(name: string): Value | undefined =>
    (textOf(values, name) || undefined) as Value | undefined;
  const checked = (name: string): true | undefined => values.has(name) || undefined;
  const share = Number(chosen('keep') ?? 100) / 100;
  return {
    sourceUnit: chosen<LengthUnit>('sourceUnit'),
    sourceUpAxis: chosen<UpAxis>('sourceUpAxis'),
    outputUnit: chosen<LengthUnit>('outputUnit'),
    outputUpAxis: chosen<UpAxis>('outputUpAxis'),
    normals: chosen<MeshNormals>('normals'),
    compression: chosen<MeshCompression>('compression'),
    simplify: share < 1 ? share : undefined,
    maxTextureSize: Number(chosen('maxTextureSize')) || undefined,
    center: checked('center'),
    weld: checked('weld'),
    flatten: checked('flatten'),
    dropMaterials: checked('dropMaterials'),
    webp: checked('webp'),
    ascii: checked('ascii'),
    zip: checked('zip'),
  };
}
