import { seededDate } from '../kit/seed.js';

export interface Floor {
  name: string;
  /** This is in metres above the ground floor. */
  elevation: number;
  /** The zones are listed from west to east. */
  zones: string[];
}

export interface Description {
  /** The key is in lower case with hyphens, so that it can name files and seed ids. */
  key: string;
  name: string;
  description: string;
  address: { street: string; postcode: string; city: string; country: string; countryCode: string };
  /** The coordinates are WGS 84, in degrees. */
  location: { latitude: number; longitude: number };
  createdAt: Date;
  floors: Floor[];
  /** Holds what each vendor's users called the project. Shapespark's is a username. */
  projectNames: { cintoo: string; rex: string; dash: string; shapespark: string };
}

export const descriptions: Description[] = [
  {
    key: 'harbour-point',
    name: 'Harbour Point',
    description: 'A five-storey glazed office building on the quay, with a roof terrace.',
    address: {
      street: 'Veerkade 40',
      postcode: '3016 DE',
      city: 'Rotterdam',
      country: 'Netherlands',
      countryCode: 'NL',
    },
    location: { latitude: 51.9072, longitude: 4.4791 },
    createdAt: seededDate(0),
    floors: [
      { name: 'Ground floor', elevation: 0, zones: ['Café', 'Lobby', 'Conference room'] },
      { name: 'Level 1', elevation: 3.6, zones: ['West office', 'East office'] },
      { name: 'Level 2', elevation: 7.2, zones: ['Studio', 'Meeting rooms'] },
      { name: 'Level 3', elevation: 10.8, zones: ['Trading floor', 'Kitchen'] },
      { name: 'Level 4', elevation: 14.4, zones: ['Boardroom', 'Lounge'] },
    ],
    projectNames: {
      cintoo: 'Harbour Point - As-built survey',
      rex: 'Harbour Point AR',
      dash: 'Harbour Point Offices',
      shapespark: 'harbour-point',
    },
  },
  {
    key: 'alder-mill',
    name: 'Alder Mill',
    description: 'A brick textile mill of 1887, being converted into lofts and workshops.',
    address: {
      street: '18 Alder Wharf',
      postcode: 'LS10 1PS',
      city: 'Leeds',
      country: 'United Kingdom',
      countryCode: 'GB',
    },
    location: { latitude: 53.7921, longitude: -1.5338 },
    createdAt: seededDate(35),
    floors: [
      { name: 'Ground floor', elevation: 0, zones: ['Workshops', 'Entrance hall', 'Engine house'] },
      { name: 'First floor', elevation: 3.8, zones: ['Loft 1', 'Loft 2', 'Loft 3'] },
      { name: 'Second floor', elevation: 7.6, zones: ['Loft 4', 'Loft 5'] },
    ],
    projectNames: {
      cintoo: 'Alder Mill refurbishment',
      rex: 'Alder Mill site walk',
      dash: 'Alder Mill Lofts',
      shapespark: 'alder-mill',
    },
  },
  {
    key: 'lindenhof-library',
    name: 'Lindenhof Library',
    description: 'A timber district library behind a colonnade, under a planted roof.',
    address: {
      street: 'Lindenhofgasse 7',
      postcode: '8020',
      city: 'Graz',
      country: 'Austria',
      countryCode: 'AT',
    },
    location: { latitude: 47.0746, longitude: 15.4262 },
    createdAt: seededDate(80),
    floors: [
      { name: 'Ground floor', elevation: 0, zones: ['Children’s library', 'Foyer', 'Lending'] },
      { name: 'Upper floor', elevation: 4.2, zones: ['Reading room', 'Archive'] },
    ],
    projectNames: {
      cintoo: 'Lindenhof Library (phase 2)',
      rex: 'Lindenhof Bibliothek',
      dash: 'Lindenhof Public Library',
      shapespark: 'lindenhof-library',
    },
  },
  {
    key: 'casa-miramar',
    name: 'Casa Miramar',
    description: 'A white two-storey house above the coast, with a pergola and a pool.',
    address: {
      street: 'Rua do Miradouro 12',
      postcode: '2750-642',
      city: 'Cascais',
      country: 'Portugal',
      countryCode: 'PT',
    },
    location: { latitude: 38.6953, longitude: -9.4412 },
    createdAt: seededDate(130),
    floors: [
      { name: 'Ground floor', elevation: 0, zones: ['Kitchen', 'Living room', 'Study'] },
      { name: 'First floor', elevation: 3.2, zones: ['Main bedroom', 'Guest room'] },
    ],
    projectNames: {
      cintoo: 'Casa Miramar scan 2025',
      rex: 'Casa Miramar client preview',
      dash: 'Casa Miramar, Cascais',
      shapespark: 'casa-miramar',
    },
  },
];
