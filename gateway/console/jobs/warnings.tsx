import type { ReactNode } from 'react';
import { plainWords } from '../graph/plain-words.js';
import { counted } from '../ui/labels.js';
import type { Job } from './use-job.js';

interface Props {
  warnings: Job['warnings'];
  isFolded?: boolean;
}

export function Warnings({ warnings, isFolded }: Props): ReactNode {
  if (warnings.length === 0) return null;
  return (
    <details className="warnings warn" open={!isFolded}>
      <summary>{counted(warnings.length, 'warning')}</summary>
      <ul>
        {warnings.map(({ message }, index) => (
          <li key={index}>{plainWords(message)}</li>
        ))}
      </ul>
    </details>
  );
}
