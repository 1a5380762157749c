import type { ComponentProps, ReactNode } from 'react';
import type {
  LengthUnit,
  MeshCompression,
  MeshFormat,
  MeshNormals,
  MeshOptionsInput,
  UpAxis,
} from '../generated/operations.js';
import { Check, Field, Options } from '../ui/form.js';
import { mayBeCloud, type Role } from './file-roles.js';

type Name = keyof MeshOptionsInput;

/** Holds the text of each field that has been changed, by its option's name. */
export type OptionValues = Partial<Record<Name, string>>;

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
const formatsWith: Partial<Record<Name, MeshFormat[]>> = {
  compression: ['GLB', 'GLTF'],
  webp: ['GLB', 'GLTF'],
  outputUnit: ['OBJ', 'STL', 'PLY', 'DAE', 'THREE_MF'],
  outputUpAxis: ['OBJ', 'STL', 'PLY', 'DAE'],
  ascii: ['STL', 'PLY'],
};

function applies(name: Name, format: MeshFormat, models: Role[]): boolean {
  if (name === 'maxPoints') return models.some(mayBeCloud);
  return formatsWith[name]?.includes(format) ?? true;
}

interface Props {
  format: MeshFormat;
  models: Role[];
  values: OptionValues;
  onChange(values: OptionValues): void;
}

export function MeshOptions({ format, models, values, onChange }: Props): ReactNode {
  const takes = (name: Name): boolean => applies(name, format, models);
  const changed = Object.values(optionsOf(values, format, models)).filter(Boolean).length;
  const isZUp =
    format === 'THREE_MF' || (models.length > 0 && models.every((model) => model.format === 'XYZ'));
  const select = (name: Name, label: string, labels: Record<string, string>): ReactNode =>
    takes(name) && (
      <Field label={label}>
        <select name={name} defaultValue={values[name] ?? ''}>
          <Options labels={labels} />
        </select>
      </Field>
    );
  const check = (name: Name, label: string): ReactNode =>
    takes(name) && (
      <Check name={name} defaultChecked={Boolean(values[name])}>
        {label}
      </Check>
    );
  const number = (name: Name, label: string, input: ComponentProps<'input'>): ReactNode =>
    takes(name) && (
      <Field label={label}>
        <input name={name} type="number" defaultValue={values[name]} {...input} />
      </Field>
    );

  return (
    <details
      className="options"
      // A browser refuses the form in silence if it cannot show the field that is at fault.
      onInvalidCapture={({ currentTarget }) => (currentTarget.open = true)}
      onChange={({ target }) => {
        const { name, type, checked, value } = target as EventTarget as HTMLInputElement;
        onChange({ ...values, [name]: type === 'checkbox' && !checked ? '' : value });
      }}
    >
      <summary>Options{changed > 0 && <span className="muted"> · {changed} set</span>}</summary>
      <div className="pairs">
        {select('sourceUnit', 'Source unit', {
          '': `Its own, or ${format === 'THREE_MF' ? 'mm' : 'm'}`,
          ...units,
        })}
        {select('sourceUpAxis', 'Source up axis', {
          '': `Its own, or ${isZUp ? 'Z' : 'Y'}`,
          ...axes,
        })}
        {select('outputUnit', 'Result unit', { '': 'Default', ...units })}
        {select('outputUpAxis', 'Result up axis', { '': 'Default', ...axes })}
        {number('simplify', 'Triangles or points kept, %', {
          min: 0.01,
          max: 100,
          step: 'any',
          placeholder: '100',
        })}
        {number('maxPoints', 'Most points kept', {
          min: 1,
          max: 2_000_000_000,
          placeholder: 'All',
        })}
        {select('normals', 'Normals', normals)}
        {select('maxTextureSize', 'Largest texture', { ...textureSizes, '': 'Any size' })}
        {select('compression', 'Compression', compressions)}
      </div>
      <div className="pairs">
        {check('center', 'Centre at origin')}
        {check('weld', 'Weld points')}
        {check('flatten', 'Flatten the tree')}
        {check('dropMaterials', 'Drop materials')}
        {check('webp', 'WebP textures')}
        {check('ascii', 'Write as text')}
      </div>
    </details>
  );
}

/** Returns the options that were changed, of those that are shown for this format and these models. */
export function optionsOf(
  values: OptionValues,
  format: MeshFormat,
  models: Role[],
): MeshOptionsInput {
  const chosen = <Value extends string>(name: Name): Value | undefined =>
    ((applies(name, format, models) && values[name]) || undefined) as Value | undefined;
  const checked = (name: Name): true | undefined => Boolean(chosen(name)) || undefined;
  const share = Number(chosen('simplify') ?? 100) / 100;
  return {
    sourceUnit: chosen<LengthUnit>('sourceUnit'),
    sourceUpAxis: chosen<UpAxis>('sourceUpAxis'),
    outputUnit: chosen<LengthUnit>('outputUnit'),
    outputUpAxis: chosen<UpAxis>('outputUpAxis'),
    normals: chosen<MeshNormals>('normals'),
    compression: chosen<MeshCompression>('compression'),
    simplify: share !== 1 ? share : undefined,
    maxPoints: Number(chosen('maxPoints')) || undefined,
    maxTextureSize: Number(chosen('maxTextureSize')) || undefined,
    center: checked('center'),
    weld: checked('weld'),
    flatten: checked('flatten'),
    dropMaterials: checked('dropMaterials'),
    webp: checked('webp'),
    ascii: checked('ascii'),
  };
}
