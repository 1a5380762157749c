import { jest } from '@jest/globals';
import { describeAccess } from './access.js';
import { describeBrowse } from './browse.js';
import { describeConvert } from './convert.js';
import { describeExplorer } from './explorer.js';
import { describeOverview } from './overview.js';
import { useStage } from './stage.js';
import { describeStates } from './states.js';

// WebGL is drawn in software here, and a preview may wait for a conversion.
jest.setTimeout(400_000);

const stage = useStage();

describeOverview(stage);
describeBrowse(stage);
describeConvert(stage);
describeAccess(stage);
describeStates(stage);
describeExplorer(stage);
