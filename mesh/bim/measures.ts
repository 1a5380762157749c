// The kinds of measure in IFC (IfcMeasureResource), and the SI unit that each is given in.

/** Maps each kind of unit, as `IfcUnitEnum` and `IfcDerivedUnitEnum` name it less `UNIT`, to its symbol. */
const SYMBOLS = new Map(
  Object.entries({
    ABSORBEDDOSE: 'Gy',
    ACCELERATION: 'm/s2',
    AMOUNTOFSUBSTANCE: 'mol',
    ANGULARVELOCITY: 'rad/s',
    AREA: 'm2',
    AREADENSITY: 'kg/m2',
    CURVATURE: 'rad/m',
    DOSEEQUIVALENT: 'Sv',
    DYNAMICVISCOSITY: 'Pa.s',
    ELECTRICCAPACITANCE: 'F',
    ELECTRICCHARGE: 'C',
    ELECTRICCONDUCTANCE: 'S',
    ELECTRICCURRENT: 'A',
    ELECTRICRESISTANCE: 'ohm',
    ELECTRICVOLTAGE: 'V',
    ENERGY: 'J',
    FORCE: 'N',
    FREQUENCY: 'Hz',
    HEATFLUXDENSITY: 'W/m2',
    HEATINGVALUE: 'J/kg',
    ILLUMINANCE: 'lx',
    INDUCTANCE: 'H',
    INTEGERCOUNTRATE: '1/s',
    IONCONCENTRATION: 'kg/m3',
    ISOTHERMALMOISTURECAPACITY: 'm3/kg',
    KINEMATICVISCOSITY: 'm2/s',
    LENGTH: 'm',
    LINEARFORCE: 'N/m',
    LINEARMOMENT: 'N.m/m',
    LINEARSTIFFNESS: 'N/m',
    LINEARVELOCITY: 'm/s',
    LUMINOUSFLUX: 'lm',
    LUMINOUSINTENSITY: 'cd',
    LUMINOUSINTENSITYDISTRIBUTION: 'cd/lm',
    MAGNETICFLUX: 'Wb',
    MAGNETICFLUXDENSITY: 'T',
    MASS: 'kg',
    MASSDENSITY: 'kg/m3',
    MASSFLOWRATE: 'kg/s',
    MASSPERLENGTH: 'kg/m',
    MODULUSOFELASTICITY: 'Pa',
    MODULUSOFLINEARSUBGRADEREACTION: 'N/m2',
    MODULUSOFROTATIONALSUBGRADEREACTION: 'N.m/(m.rad)',
    MODULUSOFSUBGRADEREACTION: 'N/m3',
    MOISTUREDIFFUSIVITY: 'm3/s',
    MOLECULARWEIGHT: 'kg/mol',
    MOMENTOFINERTIA: 'm4',
    PLANARFORCE: 'Pa',
    PLANEANGLE: 'rad',
    POWER: 'W',
    PRESSURE: 'Pa',
    RADIOACTIVITY: 'Bq',
    ROTATIONALFREQUENCY: 'Hz',
    ROTATIONALMASS: 'kg.m2',
    ROTATIONALSTIFFNESS: 'N.m/rad',
    SECTIONAREAINTEGRAL: 'm5',
    SECTIONMODULUS: 'm3',
    SHEARMODULUS: 'Pa',
    SOLIDANGLE: 'sr',
    SOUNDPOWER: 'W',
    SOUNDPOWERLEVEL: 'dB',
    SOUNDPRESSURE: 'Pa',
    SOUNDPRESSURELEVEL: 'dB',
    SPECIFICHEATCAPACITY: 'J/(kg.K)',
    TEMPERATUREGRADIENT: 'K/m',
    TEMPERATURERATEOFCHANGE: 'K/s',
    THERMALADMITTANCE: 'W/(m2.K)',
    THERMALCONDUCTANCE: 'W/(m.K)',
    THERMALEXPANSIONCOEFFICIENT: '1/K',
    THERMALRESISTANCE: 'm2.K/W',
    THERMALTRANSMITTANCE: 'W/(m2.K)',
    THERMODYNAMICTEMPERATURE: 'K',
    TIME: 's',
    TORQUE: 'N.m',
    VAPORPERMEABILITY: 'kg/(s.m.Pa)',
    VOLUME: 'm3',
    VOLUMETRICFLOWRATE: 'm3/s',
    WARPINGCONSTANT: 'm6',
    WARPINGMOMENT: 'N.m2',
  }),
);

/** Money is a kind of its own, whose symbol is the file's currency. */
export const MONEY = 'MONETARY';

/** Maps a type of value to its kind of unit. Most are named alike, and the rest are listed. */
const KINDS = new Map<string, string>([
  ...[...SYMBOLS.keys(), MONEY].map((kind) => [`IFC${kind}MEASURE`, kind] as const),
  ['IFCNONNEGATIVELENGTHMEASURE', 'LENGTH'],
  ['IFCPOSITIVELENGTHMEASURE', 'LENGTH'],
  ['IFCPOSITIVEPLANEANGLEMEASURE', 'PLANEANGLE'],
  ['IFCSECTIONALAREAINTEGRALMEASURE', 'SECTIONAREAINTEGRAL'],
  ['IFCTHERMALCONDUCTIVITYMEASURE', 'THERMALCONDUCTANCE'],
]);

/** Returns nothing for a type that has no unit, such as `IFCLABEL` or `IFCRATIOMEASURE`. */
export function kindOfMeasure(type: string): string | undefined {
  return KINDS.get(type);
}

const SI_NAMES = new Map(
  Object.entries({
    ...{ METRE: 'LENGTH', SQUARE_METRE: 'AREA', CUBIC_METRE: 'VOLUME', GRAM: 'MASS' },
    ...{ SECOND: 'TIME', NEWTON: 'FORCE', PASCAL: 'PRESSURE', JOULE: 'ENERGY', WATT: 'POWER' },
  }),
);

/** Tells what a common SI unit measures, for a file that calls its kind user-defined. */
export function kindOfSiName(name = ''): string | undefined {
  return SI_NAMES.get(name);
}

export function symbolOf(kind: string): string | null {
  return SYMBOLS.get(kind) ?? null;
}
