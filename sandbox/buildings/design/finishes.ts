import type { Finish } from './solids.js';

export const finishes = {
  plaster: { name: 'Plaster', colour: '#f4f1ea' },
  concrete: { name: 'Concrete', colour: '#c9c6bf' },
  stone: { name: 'Sandstone', colour: '#e2d3b3' },
  brick: { name: 'Brick', colour: '#b25a3e' },
  slate: { name: 'Slate', colour: '#59636f' },
  steel: { name: 'Steel', colour: '#343c45' },
  larch: { name: 'Larch', colour: '#c8935a' },
  oak: { name: 'Oak', colour: '#dfbf92' },
  fabric: { name: 'Fabric', colour: '#2f7f86' },
  ochre: { name: 'Ochre', colour: '#e39b35' },
  solar: { name: 'Solar', colour: '#27406b' },
  paving: { name: 'Paving', colour: '#ddd8cd' },
  grass: { name: 'Grass', colour: '#9dbb72' },
  sedum: { name: 'Sedum', colour: '#84a356' },
  leaves: { name: 'Leaves', colour: '#62934f' },
  bark: { name: 'Bark', colour: '#77583f' },
  glass: { name: 'Glass', colour: '#5b8db0', glossy: true },
  water: { name: 'Water', colour: '#4fb0cc', glossy: true },
} satisfies Record<string, Finish>;
