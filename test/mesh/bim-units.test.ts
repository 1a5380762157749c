import {
  MILLIMETRE,
  type Options,
  quantitySet,
  read,
  si,
  single,
  wallWith,
} from './bim-fixtures.js';

async function measure(value: string, units?: Options['units'], others = {}, own = '$') {
  const { elements } = await read({ ...wallWith([single('P', value, own)]), ...others }, { units });
  const [{ value: number, unit }] = elements[0].properties;
  return [number, unit];
}

const converted = (kind: string, name: string, measureId: number) =>
  `IFCCONVERSIONBASEDUNIT($,.${kind}UNIT.,'${name}',#${measureId})`;

it.each([
  ['IFCLENGTHMEASURE(2400.)', MILLIMETRE, 2.4, 'm'],
  ['IFCPOSITIVELENGTHMEASURE(5199.9999999999209)', MILLIMETRE, 5.2, 'm'],
  ['IFCLENGTHMEASURE(5812345678.9)', MILLIMETRE, 5812345.6789, 'm'],
  ['IFCLENGTHMEASURE(-0.)', MILLIMETRE, 0, 'm'],
  ['IFCLENGTHMEASURE(1.E999)', MILLIMETRE, null, 'm'],
  ['IFCAREAMEASURE(2500.)', si('AREA', 'SQUARE_METRE', 'CENTI'), 0.25, 'm2'],
  ['IFCVOLUMEMEASURE(70.)', si('VOLUME', 'CUBIC_METRE', 'DECI'), 0.07, 'm3'],
  ['IFCMASSMEASURE(1100.)', si('MASS', 'GRAM'), 1.1, 'kg'],
  ['IFCMASSMEASURE(1.1)', si('MASS', 'GRAM', 'KILO'), 1.1, 'kg'],
  ['IFCMASSMEASURE(1.1)', si('MASS', 'GRAM', 'MEGA'), 1100, 'kg'],
  ['IFCPOWERMEASURE(1.1)', si('POWER', 'WATT', 'KILO'), 1100, 'W'],
  ['IFCPRESSUREMEASURE(35.)', si('PRESSURE', 'PASCAL', 'MEGA'), 35e6, 'Pa'],
  ['IFCTIMEMEASURE(250.)', si('TIME', 'SECOND', 'MILLI'), 0.25, 's'],
  [
    'IFCTHERMODYNAMICTEMPERATUREMEASURE(20.1)',
    si('THERMODYNAMICTEMPERATURE', 'DEGREE_CELSIUS'),
    293.25,
    'K',
  ],
  ['IFCMONETARYMEASURE(1234567890123.45)', "IFCMONETARYUNIT('EUR')", 1234567890123.45, 'EUR'],
  ['IFCMONETARYMEASURE(9.5)', 'IFCMONETARYUNIT(.GBP.)', 9.5, 'GBP'],
  ['IFCMONETARYMEASURE(9.5)', MILLIMETRE, 9.5, null],
  ['IFCREAL(0.1234567890123456)', MILLIMETRE, 0.1234567890123456, null],
  ['IFCCOUNTMEASURE(12)', MILLIMETRE, 12, null],
  ['IFCCOMPOUNDPLANEANGLEMEASURE((-57,-17,-44,-806247))', MILLIMETRE, expect.closeTo(-1, 9), 'rad'],
])('reads %s under %s as %s %s', async (value, unit, number, symbol) => {
  expect(await measure(value, { 10: unit })).toEqual([number, symbol]);
});

it('follows a unit that is converted from a converted one', async () => {
  const others = {
    11: 'IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(12.),#12)',
    12: converted('LENGTH', 'INCH', 13),
    13: 'IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(25.4),#14)',
    14: MILLIMETRE,
  };
  const feet = { 10: converted('LENGTH', 'FOOT', 11) };

  expect(await measure('IFCLENGTHMEASURE(10.)', feet, others)).toEqual([3.048, 'm']);
});

it.each(['0.01745', '0.0174532925199433'])(
  'gives one right angle for a degree of %s',
  async (size) => {
    const others = {
      11: `IFCMEASUREWITHUNIT(IFCREAL(${size}),#12)`,
      12: si('PLANEANGLE', 'RADIAN'),
    };
    const degrees = { 10: converted('PLANEANGLE', 'DEGREE', 11) };

    expect(await measure('IFCPLANEANGLEMEASURE(90.)', degrees, others)).toEqual([
      1.57079632679,
      'rad',
    ]);
  },
);

it.each([
  ['Fahrenheit', 1.8, -459.67, 'KELVIN'],
  ['degree Fahrenheit', 1 / 1.8, 459.67, 'KELVIN'],
  ['degF', 1 / 1.8, -459.67, 'KELVIN'],
  ['degF', 1 / 1.8, 32, 'DEGREE_CELSIUS'],
])(
  'reads 68 %s, with the factor %d and the offset %d from %s',
  async (name, factor, offset, base) => {
    const unit = `IFCCONVERSIONBASEDUNITWITHOFFSET($,.THERMODYNAMICTEMPERATUREUNIT.,'${name}',#11,${offset})`;
    const others = {
      11: `IFCMEASUREWITHUNIT(IFCREAL(${factor}),#12)`,
      12: si('THERMODYNAMICTEMPERATURE', base),
    };

    expect(await measure('IFCTHERMODYNAMICTEMPERATUREMEASURE(68.)', { 10: unit }, others)).toEqual([
      293.15,
      'K',
    ]);
  },
);

describe('a derived unit', () => {
  const parts = {
    20: si('LENGTH', 'METRE', 'DECI'),
    21: converted('TIME', 'HOUR', 22),
    22: 'IFCMEASUREWITHUNIT(IFCTIMEMEASURE(3600.),#23)',
    23: si('TIME', 'SECOND'),
    24: si('MASS', 'GRAM'),
    25: si('THERMODYNAMICTEMPERATURE', 'DEGREE_CELSIUS'),
    26: si('POWER', 'WATT', 'KILO'),
    30: 'IFCDERIVEDUNITELEMENT(#20,3)',
    31: 'IFCDERIVEDUNITELEMENT(#21,-1)',
    32: 'IFCDERIVEDUNITELEMENT(#24,1)',
    33: 'IFCDERIVEDUNITELEMENT(#20,-3)',
    34: 'IFCDERIVEDUNITELEMENT(#25,-1)',
    35: 'IFCDERIVEDUNITELEMENT(#26,1)',
    36: 'IFCDERIVEDUNITELEMENT(#3,-2)',
    37: 'IFCDERIVEDUNITELEMENT(#3,-1)',
  };

  it.each([
    ['VOLUMETRICFLOWRATE', 'VOLUMETRICFLOWRATE', '#30,#31', 0.002, 'm3/s'],
    ['MASSDENSITY', 'MASSDENSITY', '#32,#33', 7200, 'kg/m3'],
    ['THERMALTRANSMITTANCE', 'THERMALTRANSMITTANCE', '#34,#35,#36', 7.2e6, 'W/(m2.K)'],
    ['THERMALCONDUCTIVITY', 'THERMALCONDUCTANCE', '#34,#35,#37', 7.2e6, 'W/(m.K)'],
  ])('scales a measure of %s', async (type, kind, terms, number, symbol) => {
    const units = { 10: `IFCDERIVEDUNIT((${terms}),.${kind}UNIT.,$)` };

    expect(await measure(`IFC${type}MEASURE(7200.)`, units, parts)).toEqual([number, symbol]);
  });

  it('is spelled from its parts if it is user-defined', async () => {
    const others = { ...parts, 10: "IFCDERIVEDUNIT((#36,#35),.USERDEFINED.,'Load')" };

    expect(await measure('IFCREAL(2.)', undefined, others, '#10')).toEqual([2000, 'W.m-2']);
  });
});

it.each([
  [si('LENGTH', 'METRE', 'CENTI'), 0.3, 'm'],
  ['IFCSIUNIT(*,.USERDEFINED.,.CENTI.,.METRE.)', 0.3, 'm'],
  ["IFCCONTEXTDEPENDENTUNIT($,.LENGTHUNIT.,'courses')", 30, 'courses'],
])("prefers a property's own unit, %s", async (own, number, symbol) => {
  expect(await measure('IFCLENGTHMEASURE(30.)', { 10: MILLIMETRE }, { 11: own }, '#11')).toEqual([
    number,
    symbol,
  ]);
});

it('ignores a unit that is defined but not assigned', async () => {
  expect(await measure('IFCLENGTHMEASURE(30.)', undefined, { 10: MILLIMETRE })).toEqual([30, 'm']);
});

it('claims no unit for a measure whose unit is defined in terms of itself', async () => {
  const records = {
    ...wallWith([single('P', 'IFCLENGTHMEASURE(30.)')]),
    11: 'IFCMEASUREWITHUNIT(IFCREAL(2.),#10)',
  };
  const { elements, warnings } = await read(records, {
    units: { 10: converted('LENGTH', 'X', 11) },
  });

  expect(elements[0].properties).toMatchObject([{ value: 30, unit: null }]);
  expect(warnings).toMatchObject([{ message: expect.stringContaining('unit #10 is damaged') }]);
});

it('gives each quantity the unit of its own kind', async () => {
  const quantities = [
    "IFCQUANTITYAREA('A',$,$,12.)",
    "IFCQUANTITYCOUNT('B',$,$,3.)",
    "IFCQUANTITYLENGTH('C',$,$,4000.)",
    "IFCQUANTITYLENGTH('D',$,#3,4.5)",
    "IFCQUANTITYTIME('E',$,$,60.)",
    "IFCQUANTITYVOLUME('F',$,$,2.4)",
    "IFCQUANTITYWEIGHT('G',$,$,500.)",
    "IFCPHYSICALCOMPLEXQUANTITY('H',$,(#20),'layer',$,$)",
  ];
  const units = {
    10: MILLIMETRE,
    11: si('AREA', 'SQUARE_METRE'),
    12: si('VOLUME', 'CUBIC_METRE'),
    13: si('MASS', 'GRAM'),
  };
  const records = {
    ...wallWith(quantities, quantitySet),
    20: "IFCQUANTITYLENGTH('Width',$,$,90.)",
  };
  const { elements, warnings } = await read(records, { units });

  expect(elements[0].quantities.map(({ name, value, unit }) => `${name} ${value} ${unit}`)).toEqual(
    [
      ...['A 12 m2', 'B 3 null', 'C 4 m', 'D 4.5 m', 'E 60 s', 'F 2.4 m3', 'G 0.5 kg'],
      'H.Width 0.09 m',
    ],
  );
  expect([elements[0].properties, warnings]).toEqual([[], []]);
});

describe('where the project declares no unit', () => {
  it('takes areas and volumes from the length unit, and a volume written as an area as a volume', async () => {
    const quantities = [
      "IFCQUANTITYAREA('Area',*,*,40000.)",
      "IFCQUANTITYVOLUME('GrossVolume',*,*,120000000.)",
      "IFCQUANTITYAREA('NetVolume',*,*,539999999.99998236)",
    ];
    const { elements, warnings } = await read(wallWith(quantities, quantitySet), {
      units: { 10: MILLIMETRE },
    });

    expect(elements[0].quantities).toMatchObject([
      { value: 0.04, unit: 'm2' },
      { value: 0.12, unit: 'm3' },
      { value: 0.54, unit: 'm3' },
    ]);
    expect(warnings.map(({ code }) => code)).toEqual(['GUESSED', 'GUESSED', 'REPAIRED']);
  });

  it.each([
    ['PLANEANGLE', [1, 3], [1, 3]],
    ['PLANEANGLE', [1, 180], [0.0174532925199, 3.14159265359]],
    ['THERMODYNAMICTEMPERATURE', [293, 300], [293, 300]],
    ['THERMODYNAMICTEMPERATURE', [20, 300], [293.15, 573.15]],
    ['THERMALTRANSMITTANCE', [0.3, 1.4], [0.3, 1.4]],
  ])('reads all of %s alike: %j as %j', async (kind, written, expected) => {
    const members = written.map((number, at) => single(`P${at}`, `IFC${kind}MEASURE(${number})`));
    const { elements } = await read(wallWith(members), { units: { 10: MILLIMETRE } });

    expect(elements[0].properties.map(({ value }) => value)).toEqual(expected);
  });
});
