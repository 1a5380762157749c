import type { ReactNode } from 'react';
import { Viewer } from './viewer.js';

/** Shows any model or scan in 3D. Its view needs no scope beyond seeing the file, and is no job. */
export function ModelPreview({ fileId }: { fileId: string }): ReactNode {
  return (
    <div className="stage">
      <Viewer key={fileId} fileId={fileId} name="the model" />
    </div>
  );
}
