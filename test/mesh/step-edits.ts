// Edits that apply to a whole IFC file, whoever exported it.
import {
  isReal,
  mapTokens,
  parseStep,
  real,
  seeded,
  type StepCall,
  type StepModel,
  type StepValue,
  writeStep,
} from './step-shuffle.js';

/** Maps each class to the positions of its arguments that hold lengths. */
const LENGTHS: [RegExp, number[]][] = [
  [/^IFC(CARTESIANPOINT(LIST.D)?|(POSITIVE|NONNEGATIVE)?LENGTHMEASURE)$/, [0]],
  [/^IFC(CIRCLE|VECTOR|CYLINDRICALSURFACE|MATERIALLAYER)$/, [1]],
  [/^IFC(ELLIPSE|SWEPTDISKSOLID)$/, [1, 2]],
  [/^IFC(BLOCK|BOUNDINGBOX)$/, [1, 2, 3]],
  [/^IFC(EXTRUDEDAREASOLID|QUANTITYLENGTH|SURFACEOFLINEAREXTRUSION)$/, [3]],
  [/^IFC(RECTANGLE|CIRCLE|ELLIPSE|[CILTUZ]SHAPE)(HOLLOW)?PROFILEDEF$/, [3, 4, 5, 6, 7, 8]],
  [
    /^IFC(ROUNDEDRECTANGLE|ASYMMETRICISHAPE|TRAPEZIUM|CENTERLINE)PROFILEDEF$/,
    [3, 4, 5, 6, 7, 8, 9, 10],
  ],
  [/^IFCDOORLININGPROPERTIES$/, [4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 15, 16]],
  [/^IFCWINDOWLININGPROPERTIES$/, [4, 5, 6, 7, 13, 14, 15]],
  [/^IFCWINDOWPANELPROPERTIES$/, [6, 7]],
  [/^IFCDOORPANELPROPERTIES$/, [4]],
  [/^IFCBUILDINGSTOREY$/, [9]],
];

export function editStep(text: string, edit: (model: StepModel) => void): string {
  const model = parseStep(text);
  edit(model);
  return writeStep(model);
}

/** Returns a function that adds a record and gives its name. */
export function adderOf({ records }: StepModel) {
  let last = [...records.keys()].reduce((most, name) => Math.max(most, Number(name.slice(1))), 0);
  return (type: string, ...values: StepValue[]) => {
    records.set(`#${++last}`, { type, values });
    return `#${last}`;
  };
}

/** Changes each real number by up to a share of itself. */
export function addNoise(text: string, share: number, seed: number): string {
  const random = seeded(seed);
  const blur = (token: string) =>
    isReal(token) ? real(Number(token) * (1 + share * (2 * random() - 1))) : token;
  return editStep(text, ({ records }) => {
    for (const record of records.values()) record.values = mapTokens(record.values, blur);
  });
}

/** Writes every length in a unit that is `size` times the file's own. */
export function changeLengthUnit(text: string, size: number): string {
  const scale = (token: string) => (/^[-+\d]/.test(token) ? real(Number(token) / size) : token);
  const visit = (value: StepValue): void => {
    if (typeof value === 'string') return;
    if (Array.isArray(value)) return value.forEach(visit);
    if (value.type === 'IFCMEASUREWITHUNIT') return;
    value.values.forEach(visit);
    for (const at of LENGTHS.find(([pattern]) => pattern.test(value.type))?.[1] ?? []) {
      if (at < value.values.length) [value.values[at]] = mapTokens([value.values[at]], scale);
    }
  };
  return editStep(text, (model) => {
    const { records } = model;
    records.forEach(visit);
    const add = adderOf(model);
    const assignment = [...records.values()].find(({ type }) => type === 'IFCUNITASSIGNMENT')!;
    const units = assignment.values[0] as string[];
    const at = units.findIndex((name) => records.get(name)!.values[1] === '.LENGTHUNIT.');
    let [base, multiple] = [units[at], size];
    while (records.get(base)!.type === 'IFCCONVERSIONBASEDUNIT') {
      const [measure, unit] = records.get(records.get(base)!.values[3] as string)!.values;
      [base, multiple] = [unit as string, multiple * Number((measure as StepCall).values[0])];
    }
    // Where areas and volumes have no unit, they follow that of length, so they are given the old one.
    for (const [kind, name] of [
      ['.AREAUNIT.', '.SQUARE_METRE.'],
      ['.VOLUMEUNIT.', '.CUBIC_METRE.'],
    ]) {
      if (units.some((unit) => records.get(unit)!.values[1] === kind)) continue;
      units.push(add('IFCSIUNIT', '*', kind, records.get(base)!.values[2], name));
    }
    const factor = { type: 'IFCLENGTHMEASURE', values: [real(multiple)] };
    units[at] = add(
      'IFCCONVERSIONBASEDUNIT',
      add('IFCDIMENSIONALEXPONENTS', ...'1000000'),
      '.LENGTHUNIT.',
      "'span'",
      add('IFCMEASUREWITHUNIT', factor, base),
    );
  });
}

/** Turns the whole building about Z, and then moves it by an offset in the file's own unit. */
export function moveBuilding(text: string, offset: number[], degrees = 0): string {
  return editStep(text, (model) => {
    const isRoot = ({ type, values }: StepCall) =>
      type === 'IFCLOCALPLACEMENT' && !model.records.has(values[0] as string);
    const roots = [...model.records.values()].filter(isRoot);
    const add = adderOf(model);
    const angle = (degrees * Math.PI) / 180;
    const axes = add(
      'IFCAXIS2PLACEMENT3D',
      add('IFCCARTESIANPOINT', offset.map(real)),
      add('IFCDIRECTION', [0, 0, 1].map(real)),
      add('IFCDIRECTION', [Math.cos(angle), Math.sin(angle), 0].map(real)),
    );
    const ground = add('IFCLOCALPLACEMENT', '$', axes);
    for (const root of roots) root.values[0] = ground;
  });
}
