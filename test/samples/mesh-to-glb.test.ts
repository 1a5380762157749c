import { measure, roundTrip } from '../mesh/scene-checker.js';
import { expectRecorded, loadSample, samples } from './mesh-samples.js';

it('covers all 82 samples', () => {
  expect(samples).toHaveLength(82);
});

it.each(samples)('$file becomes a valid GLB with the recorded measures', async (sample) => {
  const { scene } = await roundTrip(loadSample(sample), 'GLB');

  expectRecorded(measure(scene), sample);
});
