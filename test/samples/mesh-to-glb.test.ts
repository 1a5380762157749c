import { formatList, formatOfName } from '../../mesh/index.js';
import { measure, roundTrip } from '../mesh/scene-checker.js';
import { expectRecorded, loadSample, samples } from './mesh-samples.js';

const readable = samples.filter((sample) =>
  formatList.some(({ format, read }) => read && format === formatOfName(sample.file)),
);

it.each(readable)('$file becomes a valid GLB with the recorded measures', async (sample) => {
  const { scene } = await roundTrip(loadSample(sample), 'GLB');

  expectRecorded(measure(scene), sample);
});
